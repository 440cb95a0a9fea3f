// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";
import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";

/// @notice One nonce space for gasless calls, which anyone may submit.
abstract contract SignedCalls is EIP712 {
    mapping(address signer => uint256) public nonces;

    error ExpiredSignature();
    error InvalidSignature();

    /// @dev Every signed type ends in a nonce and a deadline. The nonce is no call argument, so only the current one
    /// works, and a later revert gives it back.
    /// @param fields The ABI encoding of the type hash and of the fields before those two.
    function _consumeSignature(address signer, bytes memory fields, uint256 deadline, uint8 v, bytes32 r, bytes32 s)
        internal
    {
        require(block.timestamp <= deadline, ExpiredSignature());
        bytes32 digest = _hashTypedDataV4(keccak256(abi.encodePacked(fields, nonces[signer]++, deadline)));
        require(ECDSA.recover(digest, v, r, s) == signer, InvalidSignature());
    }
}
