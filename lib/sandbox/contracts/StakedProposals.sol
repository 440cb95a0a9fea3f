// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {SignatureChecker} from "@openzeppelin/contracts/utils/cryptography/SignatureChecker.sol";
import {PositionVoting} from "./PositionVoting.sol";

/// @notice The four ways to propose. Each asks for raw stake, expired positions included, and ignores `tokenIds`.
/// @dev The two signed ways follow the published Propose and SignalPropose types. Their argument lists are our own,
/// because the contracts that were recorded have no such functions.
abstract contract StakedProposals is PositionVoting {
    bytes32 private constant PROPOSE = keccak256(
        "Propose(address proposer,address[] targets,uint256[] values,bytes[] calldatas,string description,"
        "uint256[] tokenIds,uint256 nonce,uint256 deadline)"
    );
    bytes32 private constant SIGNAL_PROPOSE = keccak256(
        "SignalPropose(address proposer,string description,uint256[] tokenIds,uint256 nonce,uint256 deadline)"
    );

    mapping(uint256 proposalId => bool) public isSignalProposal;

    error ExpiredSignature();

    function proposeWithTokens(
        address[] memory targets,
        uint256[] memory values,
        bytes[] memory calldatas,
        string memory description,
        uint256[] memory
    ) external returns (uint256) {
        return _proposeAs(msg.sender, targets, values, calldatas, description);
    }

    function signalPropose(string memory description, uint256[] memory) external returns (uint256) {
        return _signalAs(msg.sender, description);
    }

    function proposeBySig(
        address proposer,
        address[] memory targets,
        uint256[] memory values,
        bytes[] memory calldatas,
        string memory description,
        uint256[] memory tokenIds,
        uint256 deadline,
        bytes memory signature
    ) external returns (uint256) {
        bytes memory fields = abi.encode(
            PROPOSE,
            proposer,
            keccak256(abi.encodePacked(targets)),
            keccak256(abi.encodePacked(values)),
            _hashEach(calldatas),
            keccak256(bytes(description)),
            keccak256(abi.encodePacked(tokenIds))
        );
        _consumeSignature(proposer, fields, deadline, signature);
        return _proposeAs(proposer, targets, values, calldatas, description);
    }

    function signalProposeBySig(
        address proposer,
        string memory description,
        uint256[] memory tokenIds,
        uint256 deadline,
        bytes memory signature
    ) external returns (uint256) {
        bytes memory fields =
            abi.encode(SIGNAL_PROPOSE, proposer, keccak256(bytes(description)), keccak256(abi.encodePacked(tokenIds)));
        _consumeSignature(proposer, fields, deadline, signature);
        return _signalAs(proposer, description);
    }

    function _proposeAs(
        address proposer,
        address[] memory targets,
        uint256[] memory values,
        bytes[] memory calldatas,
        string memory description
    ) private returns (uint256 proposalId) {
        require(_isValidDescriptionForProposer(proposer, description), GovernorRestrictedProposer(proposer));
        uint256 staked = VE_AWP.getUserTotalStaked(proposer);
        uint256 threshold = proposalThreshold();
        require(staked >= threshold, GovernorInsufficientProposerVotes(proposer, staked, threshold));
        proposalId = _propose(targets, values, calldatas, description, proposer);
        _openTally(proposalId);
    }

    /// @dev A proposal needs an action, so a signal is stored as one empty call to the DAO.
    function _signalAs(address proposer, string memory description) private returns (uint256 proposalId) {
        address[] memory targets = new address[](1);
        targets[0] = address(this);
        proposalId = _proposeAs(proposer, targets, new uint256[](1), new bytes[](1), description);
        isSignalProposal[proposalId] = true;
    }

    /// @dev Shares its nonce with signed ballots.
    function _consumeSignature(address signer, bytes memory fields, uint256 deadline, bytes memory signature) private {
        require(block.timestamp <= deadline, ExpiredSignature());
        bytes32 digest = _hashTypedDataV4(keccak256(abi.encodePacked(fields, _useNonce(signer), deadline)));
        require(SignatureChecker.isValidSignatureNow(signer, digest, signature), GovernorInvalidSignature(signer));
    }

    function _hashEach(bytes[] memory items) private pure returns (bytes32) {
        bytes32[] memory hashes = new bytes32[](items.length);
        for (uint256 i; i < items.length; ++i) {
            hashes[i] = keccak256(items[i]);
        }
        return keccak256(abi.encodePacked(hashes));
    }
}
