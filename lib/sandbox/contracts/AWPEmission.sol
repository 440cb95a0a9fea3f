// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {Addresses} from "./Addresses.sol";
import {AWPToken} from "./AWPToken.sol";
import {Guarded} from "./Guarded.sol";

/// @notice Mints each epoch's AWP to the addresses that the guardian weighs. Allocations play no part in it.
contract AWPEmission is Guarded {
    struct Weights {
        /// @dev Each word is weight * 2^160 + address.
        uint256[] packed;
        uint256 total;
    }

    AWPToken private constant TOKEN = AWPToken(Addresses.TOKEN);
    uint256 private constant DECAY_UNIT = 1_000_000;
    uint256 private constant MAX_RECIPIENTS = 10_000;

    uint256 public immutable baseTime;
    uint256 public immutable epochDuration;
    uint256 public immutable decayFactor;

    uint256 public currentDailyEmission;
    /// @notice How many epochs are settled, and so the number of the next one.
    uint256 public settledEpoch;

    mapping(uint256 epoch => Weights) private _weights;
    /// @dev The epoch whose weights apply. They stay in force until an epoch with its own is settled.
    uint256 private _weightsEpoch;

    // An epoch with many recipients is settled over several calls.
    bool private _settling;
    uint256 private _nextRecipient;
    uint256 private _pool;
    uint256 private _paid;

    event AllocationsSubmitted(uint256 indexed effectiveEpoch, uint256[] packed, uint256 totalWeight);
    event RecipientAWPDistributed(uint256 indexed epoch, address indexed recipient, uint256 awpAmount);
    event EpochSettled(uint256 indexed epoch, uint256 totalEmission, uint256 recipientCount);

    error EpochNotReady();
    error GenesisNotReached();
    error MiningComplete();
    error MustBeFutureEpoch();
    error SettlementInProgress();
    error TooManyRecipients(uint256 count, uint256 max);
    error ZeroLimit();

    // In the real interface, but no function that the sandbox provides can raise them.
    event AllocationsAppended(uint256 indexed effectiveEpoch, uint256[] packed);
    event AllocationsModified(uint256 indexed effectiveEpoch, uint256[] patches, uint256 newTotalWeight);
    event DecayFactorUpdated(uint256 newDecayFactor);
    event EpochDurationUpdated(uint256 oldDuration, uint256 newDuration);
    event EpochPausedUntil(uint64 resumeTime, uint64 frozenEpoch);
    event MaxRecipientsUpdated(uint256 newMax);
    event TreasuryUpdated(address indexed newTreasury);
    error FailedCall();
    error IndexOutOfBounds(uint256 index, uint256 length);
    error InvalidDecayFactor();
    error ReentrancyGuardReentrantCall();
    error ZeroEpochDuration();

    constructor(address firstGuardian, uint256 genesis, uint256 duration, uint256 dailyEmission, uint256 decay)
        Guarded(firstGuardian)
    {
        baseTime = genesis;
        epochDuration = duration;
        currentDailyEmission = dailyEmission;
        decayFactor = decay;
    }

    function submitAllocations(uint256[] calldata packed, uint256 totalWeight, uint256 effectiveEpoch)
        external
        onlyGuardian
    {
        require(!_settling, SettlementInProgress());
        require(effectiveEpoch >= settledEpoch, MustBeFutureEpoch());
        require(packed.length <= MAX_RECIPIENTS, TooManyRecipients(packed.length, MAX_RECIPIENTS));
        _weights[effectiveEpoch] = Weights(packed, totalWeight);
        emit AllocationsSubmitted(effectiveEpoch, packed, totalWeight);
    }

    /// @notice Anyone may settle an epoch from the second it begins, paying at most `limit` recipients a call.
    function settleEpoch(uint256 limit) external {
        require(limit != 0, ZeroLimit());
        if (!_settling) _beginSettlement();
        Weights storage weights = _weights[_weightsEpoch];
        uint256 end = _nextRecipient + Math.min(limit, weights.packed.length - _nextRecipient);
        for (; _nextRecipient < end; ++_nextRecipient) {
            _pay(weights.packed[_nextRecipient], weights.total);
        }
        if (end < weights.packed.length) return;
        _settling = false;
        emit EpochSettled(settledEpoch++, _paid, end);
    }

    function currentEpoch() public view returns (uint256) {
        require(block.timestamp >= baseTime, GenesisNotReached());
        return (block.timestamp - baseTime) / epochDuration;
    }

    function getTotalWeight() external view returns (uint256) {
        return _weights[_weightsEpoch].total;
    }

    function getRecipientCount() external view returns (uint256) {
        return _weights[_weightsEpoch].packed.length;
    }

    function getWeight(address account) external view returns (uint64) {
        uint256[] storage packed = _weights[_weightsEpoch].packed;
        for (uint256 i; i < packed.length; ++i) {
            if (address(uint160(packed[i])) == account) return uint64(packed[i] >> 160);
        }
        return 0;
    }

    function _beginSettlement() private {
        require(settledEpoch <= currentEpoch(), EpochNotReady());
        if (_weights[settledEpoch].total != 0) _weightsEpoch = settledEpoch;
        if (settledEpoch != 0) currentDailyEmission = currentDailyEmission * decayFactor / DECAY_UNIT;
        _pool = Math.min(currentDailyEmission, TOKEN.MAX_SUPPLY() - TOKEN.totalSupply());
        require(_pool != 0, MiningComplete());
        (_settling, _nextRecipient, _paid) = (true, 0, 0);
    }

    /// @dev The total is the guardian's word, so the pool is what bounds weights that add up to more.
    function _pay(uint256 entry, uint256 totalWeight) private {
        if (totalWeight == 0) return;
        address recipient = address(uint160(entry));
        uint256 amount = Math.min(_pool * uint64(entry >> 160) / totalWeight, _pool - _paid);
        if (amount == 0) return;
        _paid += amount;
        TOKEN.mint(recipient, amount);
        emit RecipientAWPDistributed(settledEpoch, recipient, amount);
    }
}
