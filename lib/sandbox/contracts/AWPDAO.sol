// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {GovernorPreventLateQuorum} from "@openzeppelin/contracts/governance/extensions/GovernorPreventLateQuorum.sol";
import {GovernorSettings} from "@openzeppelin/contracts/governance/extensions/GovernorSettings.sol";
import {GovernorTimelockControl} from "@openzeppelin/contracts/governance/extensions/GovernorTimelockControl.sol";
import {Governor} from "@openzeppelin/contracts/governance/Governor.sol";
import {TimelockController} from "@openzeppelin/contracts/governance/TimelockController.sol";
import {Addresses} from "./Addresses.sol";
import {Guarded} from "./Guarded.sol";
import {StakedProposals} from "./StakedProposals.sol";

/// @notice Governance by staking positions. Passed actions run as the Treasury; a passed signal runs nothing.
contract AWPDAO is StakedProposals, GovernorSettings, GovernorPreventLateQuorum, GovernorTimelockControl, Guarded {
    event QuorumPercentUpdated(uint256 newQuorumPercent);

    error InvalidQuorumPercent();
    error NotGuardianOrExecutor();
    error UseCastVoteWithParams();
    error UseProposeWithTokens();

    constructor(
        address firstGuardian,
        uint48 delay,
        uint32 period,
        uint48 extension,
        uint256 percent,
        uint256 threshold,
        uint256 lockMargin
    )
        Governor("AWPDAO")
        GovernorSettings(delay, period, threshold)
        GovernorPreventLateQuorum(extension)
        GovernorTimelockControl(TimelockController(payable(Addresses.TREASURY)))
        Guarded(firstGuardian)
    {
        quorumPercent = percent;
        _lockMargin = lockMargin;
    }

    /// @notice Unlike the proposer's `cancel`, works at any time before execution.
    function guardianCancel(
        address[] memory targets,
        uint256[] memory values,
        bytes[] memory calldatas,
        bytes32 descriptionHash
    ) external onlyGuardian returns (uint256) {
        return _cancel(targets, values, calldatas, descriptionHash);
    }

    /// @notice The one setting that the guardian can change. The others take a proposal.
    function setQuorumPercent(uint256 percent) external {
        require(msg.sender == guardian || msg.sender == _executor(), NotGuardianOrExecutor());
        require(percent != 0 && percent <= 100, InvalidQuorumPercent());
        quorumPercent = percent;
        emit QuorumPercentUpdated(percent);
    }

    function proposalNeedsQueuing(uint256 proposalId)
        public
        view
        override(Governor, GovernorTimelockControl)
        returns (bool)
    {
        return !isSignalProposal[proposalId];
    }

    /// @dev An eta of 0 is how a governor says that it has no queue.
    function _queueOperations(
        uint256 proposalId,
        address[] memory targets,
        uint256[] memory values,
        bytes[] memory calldatas,
        bytes32 descriptionHash
    ) internal override(Governor, GovernorTimelockControl) returns (uint48) {
        if (isSignalProposal[proposalId]) return 0;
        return super._queueOperations(proposalId, targets, values, calldatas, descriptionHash);
    }

    function _executeOperations(
        uint256 proposalId,
        address[] memory targets,
        uint256[] memory values,
        bytes[] memory calldatas,
        bytes32 descriptionHash
    ) internal override(Governor, GovernorTimelockControl) {
        if (isSignalProposal[proposalId]) return;
        super._executeOperations(proposalId, targets, values, calldatas, descriptionHash);
    }

    // The standard ways to propose and to vote name no positions, so they always revert.

    function propose(address[] memory, uint256[] memory, bytes[] memory, string memory)
        public
        pure
        override
        returns (uint256)
    {
        revert UseProposeWithTokens();
    }

    function castVote(uint256, uint8) public pure override returns (uint256) {
        revert UseCastVoteWithParams();
    }

    function castVoteWithReason(uint256, uint8, string calldata) public pure override returns (uint256) {
        revert UseCastVoteWithParams();
    }

    function castVoteBySig(uint256, uint8, address, bytes memory) public pure override returns (uint256) {
        revert UseCastVoteWithParams();
    }

    // The rest only choose between parents, as Solidity requires.

    function state(uint256 proposalId) public view override(Governor, GovernorTimelockControl) returns (ProposalState) {
        return super.state(proposalId);
    }

    function proposalDeadline(uint256 proposalId)
        public
        view
        override(Governor, GovernorPreventLateQuorum)
        returns (uint256)
    {
        return super.proposalDeadline(proposalId);
    }

    function proposalThreshold() public view override(Governor, GovernorSettings) returns (uint256) {
        return super.proposalThreshold();
    }

    function _tallyUpdated(uint256 proposalId) internal override(Governor, GovernorPreventLateQuorum) {
        super._tallyUpdated(proposalId);
    }

    function _cancel(
        address[] memory targets,
        uint256[] memory values,
        bytes[] memory calldatas,
        bytes32 descriptionHash
    ) internal override(Governor, GovernorTimelockControl) returns (uint256) {
        return super._cancel(targets, values, calldatas, descriptionHash);
    }

    function _executor() internal view override(Governor, GovernorTimelockControl) returns (address) {
        return super._executor();
    }
}
