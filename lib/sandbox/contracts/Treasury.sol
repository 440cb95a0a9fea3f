// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {TimelockController} from "@openzeppelin/contracts/governance/TimelockController.sol";
import {Addresses} from "./Addresses.sol";

/// @notice Runs what the DAO passed, after a delay. It is not the guardian, so a guardian's action fails here.
contract Treasury is TimelockController {
    constructor(uint256 delay) TimelockController(delay, new address[](0), new address[](0), address(0)) {
        _grantRole(PROPOSER_ROLE, Addresses.DAO);
        _grantRole(CANCELLER_ROLE, Addresses.DAO);
        _grantRole(EXECUTOR_ROLE, Addresses.DAO);
    }
}
