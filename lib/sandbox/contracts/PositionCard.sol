// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {Base64} from "@openzeppelin/contracts/utils/Base64.sol";
import {Strings} from "@openzeppelin/contracts/utils/Strings.sol";

/// @notice The JSON that a wallet shows for a staking position, as a data URI.
library PositionCard {
    using Strings for uint256;

    function uri(uint256 tokenId, uint256 amount, uint256 lockEndTime, uint256 createdAt, uint256 votingPower)
        internal
        view
        returns (string memory)
    {
        uint256 secondsLeft = lockEndTime > block.timestamp ? lockEndTime - block.timestamp : 0;
        string memory traits = string.concat(_trait("Amount", "number", amount), ",");
        traits = string.concat(traits, _trait("Lock End", "date", lockEndTime), ",");
        traits = string.concat(traits, _trait("Created At", "date", createdAt), ",");
        traits = string.concat(traits, _trait("Voting Power", "number", votingPower), ",");
        traits = string.concat(traits, _trait("Remaining Days", "number", secondsLeft / 1 days));
        string memory json = string.concat('{"name":"veAWP #', tokenId.toString(), '","description":"');
        json = string.concat(json, "AWP staking position - ", _awp(amount), " AWP locked", _term(secondsLeft));
        json = string.concat(json, '","attributes":[', traits, "]}");
        return string.concat("data:application/json;base64,", Base64.encode(bytes(json)));
    }

    /// @dev Cut to hundredths, which are left out when there are none.
    function _awp(uint256 amount) private pure returns (string memory) {
        string memory whole = (amount / 1e18).toString();
        uint256 hundredths = amount % 1e18 / 1e16;
        if (hundredths == 0) return whole;
        return string.concat(whole, hundredths < 10 ? ".0" : ".", hundredths.toString());
    }

    function _term(uint256 secondsLeft) private pure returns (string memory) {
        if (secondsLeft == 0) return ", unlocked";
        if (secondsLeft < 1 days) return " for < 1 day";
        return string.concat(" for ", (secondsLeft / 1 days).toString(), secondsLeft < 2 days ? " day" : " days");
    }

    function _trait(string memory name, string memory display, uint256 value) private pure returns (string memory) {
        string memory head = string.concat('{"trait_type":"', name, '","display_type":"', display, '",');
        return string.concat(head, '"value":', value.toString(), "}");
    }
}
