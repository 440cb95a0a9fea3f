// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {Addresses} from "./Addresses.sol";

/// @notice Takes the place of the exchange: it holds each worknet's opening liquidity, and nothing trades.
contract LPManager {
    function poolOf(address worknetToken) external pure returns (bytes32) {
        return keccak256(abi.encode(Addresses.TOKEN, worknetToken));
    }
}
