// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {Multicall3} from "./Multicall3.sol";

/// @notice Base's price for posting a transaction's bytes to Ethereum, at a fixed rate and with no compression.
contract GasPriceOracle {
    uint256 private constant WEI_PER_BYTE = 4 gwei;
    uint256 private constant SIGNATURE_BYTES = 68;

    function getL1Fee(bytes calldata unsignedTransaction) external pure returns (uint256) {
        return (unsignedTransaction.length + SIGNATURE_BYTES) * WEI_PER_BYTE;
    }
}

/// @notice The precompile that gives Arbitrum's own height.
contract ArbSys {
    function arbBlockNumber() external view returns (uint256) {
        return block.number;
    }
}

/// @notice On Arbitrum, `block.number` is about Ethereum's height, and so is what Multicall3 answers.
contract ArbitrumMulticall3 is Multicall3 {
    function getBlockNumber() external view override returns (uint256) {
        return block.timestamp / 12 - 123_000_000;
    }
}
