// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {Governor} from "@openzeppelin/contracts/governance/Governor.sol";
import {Addresses} from "./Addresses.sol";
import {VeAWP} from "./VeAWP.sol";

/// @notice How the DAO counts: by staking position and not by account, at the moment of each vote.
abstract contract PositionVoting is Governor {
    enum Support {
        Against,
        For,
        Abstain
    }

    struct Tally {
        mapping(Support => uint256) weight;
        /// @dev The raw stake of For and Abstain votes. No view shows it, as on the real DAO.
        uint256 turnout;
    }

    VeAWP internal constant VE_AWP = VeAWP(Addresses.VE_AWP);

    /// @dev 0 admits the positions that are older than a proposal. Any other value admits those, of any age, that
    /// stay locked for this long after its deadline.
    uint256 internal _lockMargin;
    uint256 public quorumPercent;
    mapping(uint256 proposalId => uint256) public proposalCreatedAt;
    /// @notice All raw stake at the proposal's creation.
    mapping(uint256 proposalId => uint256) public proposalTotalVotingPower;
    mapping(uint256 proposalId => mapping(uint256 tokenId => bool)) public hasVotedWithToken;
    mapping(uint256 proposalId => Tally) private _tallies;

    error LockExpired();
    error LockTooShort();
    error MintedAfterProposal();
    error NoTokens();
    error NotTokenOwner();
    error TokenAlreadyVoted();
    error ZeroTotalVotingPower();

    /// @notice Weighted totals, so comparing them with `quorum` is wrong.
    function proposalVotes(uint256 proposalId)
        external
        view
        returns (uint256 againstVotes, uint256 forVotes, uint256 abstainVotes)
    {
        mapping(Support => uint256) storage weight = _tallies[proposalId].weight;
        return (weight[Support.Against], weight[Support.For], weight[Support.Abstain]);
    }

    /// @notice Takes a proposal's id where other governors take a time. An unknown id gets today's quorum.
    function quorum(uint256 proposalId) public view override returns (uint256) {
        uint256 staked = proposalTotalVotingPower[proposalId];
        return (staked == 0 ? VE_AWP.totalVotingPower() : staked) * quorumPercent / 100;
    }

    /// @notice Always false; `hasVotedWithToken` has the answer.
    function hasVoted(uint256, address) external pure returns (bool) {
        return false;
    }

    function clock() public view override returns (uint48) {
        return uint48(block.timestamp);
    }

    function CLOCK_MODE() public pure override returns (string memory) {
        return "mode=timestamp";
    }

    function COUNTING_MODE() external pure returns (string memory) {
        return "support=bravo&quorum=for,abstain&params=tokenIds";
    }

    function _openTally(uint256 proposalId) internal {
        uint256 staked = VE_AWP.totalVotingPower();
        require(staked != 0, ZeroTotalVotingPower());
        proposalCreatedAt[proposalId] = block.timestamp;
        proposalTotalVotingPower[proposalId] = staked;
    }

    /// @dev `params` is the ABI encoding of a `uint256[]` of positions. One that may not vote reverts the whole vote.
    function _countVote(uint256 proposalId, address voter, uint8 support, uint256, bytes memory params)
        internal
        override
        returns (uint256 weight)
    {
        uint256[] memory tokenIds = abi.decode(params, (uint256[]));
        require(tokenIds.length != 0, NoTokens());
        uint256 stake;
        for (uint256 i; i < tokenIds.length; ++i) {
            (uint256 amount, uint256 power) = _usePosition(proposalId, voter, tokenIds[i]);
            stake += amount;
            weight += power;
        }
        require(support <= uint8(type(Support).max), GovernorInvalidVoteType());
        _tallies[proposalId].weight[Support(support)] += weight;
        if (Support(support) != Support.Against) _tallies[proposalId].turnout += stake;
    }

    function _quorumReached(uint256 proposalId) internal view override returns (bool) {
        return _tallies[proposalId].turnout >= quorum(proposalId);
    }

    function _voteSucceeded(uint256 proposalId) internal view override returns (bool) {
        return _tallies[proposalId].weight[Support.For] > _tallies[proposalId].weight[Support.Against];
    }

    /// @dev An account has no weight of its own, so `getVotes` answers 1 for everyone.
    function _getVotes(address, uint256, bytes memory) internal pure override returns (uint256) {
        return 1;
    }

    function _usePosition(uint256 proposalId, address voter, uint256 tokenId) private returns (uint256, uint256) {
        (address owner, uint128 amount,, uint64 createdAt, uint64 remaining, uint256 power) =
            VE_AWP.getPositionForVoting(tokenId);
        require(owner == voter, NotTokenOwner());
        require(!hasVotedWithToken[proposalId][tokenId], TokenAlreadyVoted());
        require(remaining != 0, LockExpired());
        if (_lockMargin == 0) require(createdAt < proposalCreatedAt[proposalId], MintedAfterProposal());
        else require(block.timestamp + remaining >= proposalDeadline(proposalId) + _lockMargin, LockTooShort());
        hasVotedWithToken[proposalId][tokenId] = true;
        return (amount, power);
    }
}
