// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {Addresses} from "./Addresses.sol";

/// @notice Takes the place of the exchange: it holds each worknet's opening liquidity, and nothing trades.
contract LPManager {
    uint256 private _pools;

    error NotAWPRegistry();

    function openPool() external returns (bytes32 poolId) {
        require(msg.sender == Addresses.REGISTRY, NotAWPRegistry());
        return bytes32(++_pools);
    }
}
