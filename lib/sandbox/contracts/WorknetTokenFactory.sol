// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {Create2} from "@openzeppelin/contracts/utils/Create2.sol";
import {Strings} from "@openzeppelin/contracts/utils/Strings.sol";
import {Addresses} from "./Addresses.sol";
import {WorknetToken} from "./WorknetToken.sol";

/// @notice Deploys each worknet's token at an address that depends on its salt alone.
contract WorknetTokenFactory {
    /// @dev What each value of a rule's byte demands. Any higher value accepts every character.
    bytes private constant RULE_CHARACTERS = "0123456789abcdefABCDEF";

    /// @notice 0 accepts any address. Otherwise its eight bytes, highest first, constrain the first four and the last
    /// four characters of the checksummed address: 0 to 9 a digit, 10 to 15 "a" to "f", 16 to 21 "A" to "F".
    uint64 public immutable vanityRule;
    bytes32 public immutable WORKNET_TOKEN_BYTECODE_HASH = keccak256(type(WorknetToken).creationCode);

    // A new token reads these back, since constructor arguments would change its address.
    uint256 public nextWorknetId;
    string public nextName;
    string public nextSymbol;

    error InvalidVanityAddress();
    error NotAWPRegistry();
    error SaltAlreadyUsed();

    constructor(uint64 rule) {
        vanityRule = rule;
    }

    function deploy(uint256 worknetId, string memory name, string memory symbol, bytes32 salt)
        external
        returns (WorknetToken)
    {
        require(msg.sender == Addresses.REGISTRY, NotAWPRegistry());
        (nextWorknetId, nextName, nextSymbol) = (worknetId, name, symbol);
        return new WorknetToken{salt: salt}();
    }

    /// @notice Knows only of deployed tokens. The salts of pending worknets are in the registry's `reservedSalts`.
    function validateSalt(bytes32 salt) external view returns (address predicted) {
        predicted = predictDeployAddress(salt);
        require(predicted.code.length == 0, SaltAlreadyUsed());
        require(vanityRule == 0 || _followsRule(predicted), InvalidVanityAddress());
    }

    function predictDeployAddress(bytes32 salt) public view returns (address) {
        return Create2.computeAddress(salt, WORKNET_TOKEN_BYTECODE_HASH);
    }

    function _followsRule(address token) private view returns (bool) {
        bytes memory text = bytes(Strings.toChecksumHexString(token));
        for (uint256 i; i < 8; ++i) {
            uint8 wanted = uint8(bytes8(vanityRule)[i]);
            bytes1 found = text[i < 4 ? 2 + i : text.length - 8 + i];
            if (wanted < RULE_CHARACTERS.length && found != RULE_CHARACTERS[wanted]) return false;
        }
        return true;
    }
}
