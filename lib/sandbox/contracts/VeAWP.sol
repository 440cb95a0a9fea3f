// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {ERC721} from "@openzeppelin/contracts/token/ERC721/ERC721.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {Addresses} from "./Addresses.sol";
import {AWPAllocator} from "./AWPAllocator.sol";
import {AWPToken} from "./AWPToken.sol";
import {Guarded} from "./Guarded.sol";
import {PositionCard} from "./PositionCard.sol";

/// @notice Locked AWP as transferable positions. There is no early exit, and no way to list an owner's positions.
contract VeAWP is ERC721, Guarded {
    struct Position {
        uint128 amount;
        uint64 lockEndTime;
        uint64 createdAt;
    }

    uint64 public constant MIN_LOCK_DURATION = 1 days;
    uint64 public constant MAX_WEIGHT_DURATION = 54 weeks;
    uint256 public constant VOTE_WEIGHT_DIVISOR = 1 weeks;

    AWPToken private constant TOKEN = AWPToken(Addresses.TOKEN);

    /// @notice Zeros for an unknown or withdrawn id, which looks like "unlocked".
    mapping(uint256 tokenId => Position) public positions;
    mapping(address owner => uint256) public getUserTotalStaked;
    uint256 public totalStaked;
    uint256 private _lastTokenId;

    event Deposited(address indexed user, uint256 indexed tokenId, uint256 amount, uint64 lockEndTime);
    event PositionIncreased(uint256 indexed tokenId, uint256 addedAmount, uint64 newLockEndTime);
    event PositionDecreased(uint256 indexed tokenId, uint128 withdrawnAmount, uint128 remainingAmount);
    event Withdrawn(address indexed user, uint256 indexed tokenId, uint256 amount);

    error InsufficientUnallocated();
    error InvalidAmount();
    error LockCannotShorten();
    error LockMustExceedCurrentTime();
    error LockNotExpired();
    error LockTooShort();
    error NothingToUpdate();
    error NotTokenOwner();
    error PartialWithdrawExceedsBalance();
    error PositionExpired();

    // In the real interface, but no function that the sandbox provides can raise them.
    error ReentrancyGuardReentrantCall();
    error SafeERC20FailedOperation(address token);

    constructor(address firstGuardian) ERC721("veAWP Position", "veAWP") Guarded(firstGuardian) {}

    /// @param lockDuration Seconds. The only upper limit is that the end must fit in 64 bits.
    function deposit(uint256 amount, uint64 lockDuration) public returns (uint256 tokenId) {
        require(amount != 0 && amount <= type(uint128).max, InvalidAmount());
        require(lockDuration >= MIN_LOCK_DURATION, LockTooShort());
        uint64 lockEndTime = uint64(block.timestamp) + lockDuration;
        TOKEN.transferFrom(msg.sender, address(this), amount);
        tokenId = ++_lastTokenId;
        positions[tokenId] = Position(uint128(amount), lockEndTime, uint64(block.timestamp));
        totalStaked += amount;
        _mint(msg.sender, tokenId);
        emit Deposited(msg.sender, tokenId, amount, lockEndTime);
    }

    /// @notice The sender must be the signer. A permit that fails is ignored, and shows as a missing allowance.
    function depositWithPermit(uint256 amount, uint64 lockDuration, uint256 deadline, uint8 v, bytes32 r, bytes32 s)
        external
        returns (uint256 tokenId)
    {
        try TOKEN.permit(msg.sender, address(this), amount, deadline, v, r, s) {} catch {}
        return deposit(amount, lockDuration);
    }

    /// @notice Adding tokens resets `createdAt`, which forfeits the vote on every existing proposal.
    /// @param newLockEndTime An absolute time, or 0 to keep the current end.
    function addToPosition(uint256 tokenId, uint256 amount, uint64 newLockEndTime) external {
        Position storage position = _ownPosition(tokenId);
        require(amount != 0 || newLockEndTime != 0, NothingToUpdate());
        if (newLockEndTime != 0) {
            require(newLockEndTime >= position.lockEndTime, LockCannotShorten());
            require(newLockEndTime > block.timestamp, LockMustExceedCurrentTime());
            position.lockEndTime = newLockEndTime;
        }
        if (amount != 0) {
            require(position.lockEndTime > block.timestamp, PositionExpired());
            require(position.amount + amount <= type(uint128).max, InvalidAmount());
            TOKEN.transferFrom(msg.sender, address(this), amount);
            position.amount += uint128(amount);
            position.createdAt = uint64(block.timestamp);
            getUserTotalStaked[msg.sender] += amount;
            totalStaked += amount;
        }
        emit PositionIncreased(tokenId, amount, position.lockEndTime);
    }

    function withdraw(uint256 tokenId) external {
        _payOut(_close(tokenId));
    }

    /// @notice Must leave something behind.
    function partialWithdraw(uint256 tokenId, uint128 amount) external {
        Position storage position = _ownPosition(tokenId);
        require(amount != 0, InvalidAmount());
        require(position.lockEndTime <= block.timestamp, LockNotExpired());
        require(amount < position.amount, PartialWithdrawExceedsBalance());
        position.amount -= amount;
        getUserTotalStaked[msg.sender] -= amount;
        emit PositionDecreased(tokenId, amount, position.amount);
        _payOut(amount);
    }

    function batchWithdraw(uint256[] calldata tokenIds) external {
        uint256 total;
        for (uint256 i; i < tokenIds.length; ++i) {
            total += _close(tokenIds[i]);
        }
        if (total != 0) _payOut(total);
    }

    function getPositionForVoting(uint256 tokenId)
        external
        view
        returns (
            address owner,
            uint128 amount,
            uint64 lockEndTime,
            uint64 createdAt,
            uint64 remainingSeconds,
            uint256 votingPower
        )
    {
        Position memory position = positions[tokenId];
        (owner, remainingSeconds, votingPower) = (ownerOf(tokenId), remainingTime(tokenId), getVotingPower(tokenId));
        (amount, lockEndTime, createdAt) = (position.amount, position.lockEndTime, position.createdAt);
    }

    function remainingTime(uint256 tokenId) public view returns (uint64) {
        return uint64(Math.saturatingSub(positions[tokenId].lockEndTime, block.timestamp));
    }

    /// @notice The amount times a whole number from 0 to 7, which is 0 throughout the lock's last week.
    function getVotingPower(uint256 tokenId) public view returns (uint256) {
        uint256 weeksLeft = Math.min(remainingTime(tokenId), MAX_WEIGHT_DURATION) / VOTE_WEIGHT_DIVISOR;
        return positions[tokenId].amount * Math.sqrt(weeksLeft);
    }

    /// @notice Counts a repeated id each time.
    function getUserVotingPower(address user, uint256[] calldata tokenIds) external view returns (uint256 total) {
        for (uint256 i; i < tokenIds.length; ++i) {
            require(ownerOf(tokenIds[i]) == user, NotTokenOwner());
            total += getVotingPower(tokenIds[i]);
        }
    }

    /// @notice The raw staked total, despite its name.
    function totalVotingPower() external view returns (uint256) {
        return totalStaked;
    }

    function tokenURI(uint256 tokenId) public view override returns (string memory) {
        _requireOwned(tokenId);
        Position memory held = positions[tokenId];
        return PositionCard.uri(tokenId, held.amount, held.lockEndTime, held.createdAt, getVotingPower(tokenId));
    }

    /// @notice Also claims ERC-4906, metadata updates, as the real contract does.
    function supportsInterface(bytes4 interfaceId) public view override returns (bool) {
        return interfaceId == 0x49064906 || super.supportsInterface(interfaceId);
    }

    /// @dev Stake follows the NFT through every mint, transfer and burn.
    function _update(address to, uint256 tokenId, address auth) internal override returns (address from) {
        from = super._update(to, tokenId, auth);
        uint256 amount = positions[tokenId].amount;
        if (from != address(0)) getUserTotalStaked[from] -= amount;
        if (to != address(0)) getUserTotalStaked[to] += amount;
        if (from != address(0) && to != address(0)) _requireCovered(from);
    }

    function _close(uint256 tokenId) private returns (uint256 amount) {
        Position storage position = _ownPosition(tokenId);
        require(position.lockEndTime <= block.timestamp, LockNotExpired());
        amount = position.amount;
        _burn(tokenId);
        delete positions[tokenId];
        emit Withdrawn(msg.sender, tokenId, amount);
    }

    function _payOut(uint256 amount) private {
        _requireCovered(msg.sender);
        totalStaked -= amount;
        TOKEN.transfer(msg.sender, amount);
    }

    /// @dev Allocations belong to no one position, so it is the owner's total that must still cover them.
    function _requireCovered(address owner) private view {
        uint256 allocated = AWPAllocator(Addresses.ALLOCATOR).userTotalAllocated(owner);
        require(getUserTotalStaked[owner] >= allocated, InsufficientUnallocated());
    }

    function _ownPosition(uint256 tokenId) private view returns (Position storage) {
        require(ownerOf(tokenId) == msg.sender, NotTokenOwner());
        return positions[tokenId];
    }
}
