// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

/// @notice Worknet text is pasted unescaped into the NFT's JSON, so whatever would need escaping is refused.
library JsonText {
    error JsonUnsafeCharacter();

    function requireSafe(string calldata text) internal pure {
        bytes calldata raw = bytes(text);
        for (uint256 i; i < raw.length; ++i) {
            bytes1 char = raw[i];
            require(char >= 0x20 && char != '"' && char != "\\", JsonUnsafeCharacter());
        }
    }
}
