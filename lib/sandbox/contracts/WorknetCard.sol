// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {Base64} from "@openzeppelin/contracts/utils/Base64.sol";
import {Strings} from "@openzeppelin/contracts/utils/Strings.sol";
import {AWPWorkNet} from "./AWPWorkNet.sol";

/// @notice The JSON that a wallet shows for a worknet with no metadata URI, as a data URI.
library WorknetCard {
    using Strings for address;
    using Strings for uint256;

    function uri(uint256 worknetId, AWPWorkNet.Identity storage identity, AWPWorkNet.Meta storage meta)
        internal
        view
        returns (string memory)
    {
        string memory json = string.concat('{"name":"', identity.name, '",');
        json = string.concat(json, '"description":"AWP Worknet #', worknetId.toString(), '",');
        if (bytes(meta.imageURI).length != 0) json = string.concat(json, '"image":"', meta.imageURI, '",');
        json = string.concat(json, '"attributes":[', _trait("Symbol", identity.symbol), ",");
        json = string.concat(json, _trait("Worknet Manager", identity.worknetManager.toHexString()), ",");
        json = string.concat(json, _trait("Worknet Token", identity.worknetToken.toHexString()), ",");
        json = string.concat(json, _trait("LP Pool", uint256(identity.lpPool).toHexString(32)), ",");
        json = string.concat(json, _trait("Min Stake", uint256(meta.minStake).toString()), ",");
        json = string.concat(json, _trait("Skills URI", meta.skillsURI), ",");
        // Wrong, as on the real NFT: an id is decimal, so a split by bits gives chain 0 and the whole id.
        json = string.concat(json, _trait("Chain ID", (worknetId >> 64).toString()), ",");
        json = string.concat(json, _trait("Local ID", (worknetId % 2 ** 64).toString()), "]}");
        return string.concat("data:application/json;base64,", Base64.encode(bytes(json)));
    }

    function _trait(string memory name, string memory value) private pure returns (string memory) {
        return string.concat('{"trait_type":"', name, '","value":"', value, '"}');
    }
}
