// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

/// @notice Each contract keeps its own guardian, so replacing the registry's leaves the others as they were.
abstract contract Guarded {
    address public guardian;

    event GuardianUpdated(address indexed newGuardian);

    error NotGuardian();
    error ZeroAddress();

    modifier onlyGuardian() {
        require(msg.sender == guardian, NotGuardian());
        _;
    }

    constructor(address firstGuardian) {
        guardian = firstGuardian;
    }

    function setGuardian(address newGuardian) external onlyGuardian {
        require(newGuardian != address(0), ZeroAddress());
        guardian = newGuardian;
        emit GuardianUpdated(newGuardian);
    }
}
