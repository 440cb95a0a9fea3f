// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {Addresses} from "./Addresses.sol";
import {AWPToken} from "./AWPToken.sol";
import {VeAWP} from "./VeAWP.sol";

/// @notice Gasless staking: deposits the user's AWP in its own name, then hands the position over.
contract VeAWPHelper {
    AWPToken public constant awpToken = AWPToken(Addresses.TOKEN);
    VeAWP public constant veAWP = VeAWP(Addresses.VE_AWP);

    error InvalidUser();
    error ZeroAddress();
    error ZeroAmount();

    // In the real interface, but no function that the sandbox provides can raise them.
    error ReentrancyGuardReentrantCall();
    error TransferFailed();

    constructor() {
        awpToken.approve(address(veAWP), type(uint256).max);
    }

    /// @notice Has both hazards of the real helper. The permit does not cover `lockDuration`, so the sender chooses it.
    /// A permit that fails is ignored, so anyone can lock an allowance that was left to this contract.
    function depositFor(
        address user,
        uint256 amount,
        uint64 lockDuration,
        uint256 deadline,
        uint8 v,
        bytes32 r,
        bytes32 s
    ) external returns (uint256 tokenId) {
        require(amount != 0, ZeroAmount());
        require(user != address(0), ZeroAddress());
        require(user != address(this), InvalidUser());
        try awpToken.permit(user, address(this), amount, deadline, v, r, s) {} catch {}
        awpToken.transferFrom(user, address(this), amount);
        tokenId = veAWP.deposit(amount, lockDuration);
        veAWP.transferFrom(address(this), user, tokenId);
    }
}
