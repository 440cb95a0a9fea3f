// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";
import {EnumerableSet} from "@openzeppelin/contracts/utils/structs/EnumerableSet.sol";
import {Addresses} from "./Addresses.sol";
import {Guarded} from "./Guarded.sol";
import {RegistryAccounts} from "./RegistryAccounts.sol";
import {SignedCalls} from "./SignedCalls.sol";
import {VeAWP} from "./VeAWP.sol";

/// @notice Records stake against a staker, an agent and a worknet. No tokens move, and neither the agent nor the
/// worknet is checked: a short id, a banned worknet and the zero address are all accepted.
contract AWPAllocator is Guarded, SignedCalls {
    using EnumerableSet for EnumerableSet.UintSet;

    bytes32 private constant ALLOCATE = keccak256(
        "Allocate(address staker,address agent,uint256 worknetId,uint256 amount,uint256 nonce,uint256 deadline)"
    );
    bytes32 private constant DEALLOCATE = keccak256(
        "Deallocate(address staker,address agent,uint256 worknetId,uint256 amount,uint256 nonce,uint256 deadline)"
    );

    mapping(address staker => mapping(address agent => mapping(uint256 worknetId => uint256))) public getAgentStake;
    mapping(address staker => uint256) public userTotalAllocated;
    mapping(uint256 worknetId => uint256) public worknetTotalStake;
    mapping(address staker => mapping(address agent => EnumerableSet.UintSet)) private _worknetsOf;

    // `operator` is whoever sent the transaction, so the relayer of a signed call.
    event Allocated(address indexed staker, address indexed agent, uint256 worknetId, uint256 amount, address operator);
    event Deallocated(
        address indexed staker, address indexed agent, uint256 worknetId, uint256 amount, address operator
    );
    event Reallocated(
        address indexed staker,
        address fromAgent,
        uint256 fromWorknetId,
        address toAgent,
        uint256 toWorknetId,
        uint256 amount,
        address operator
    );

    error ArrayLengthMismatch();
    error InsufficientAllocation();
    error InsufficientUnallocated();
    error NotAuthorized();
    error ZeroAmount();
    error ZeroWorknetId();

    // In the real interface, but no function that the sandbox provides can raise them.
    error FailedCall();

    modifier onlyStakerOrDelegate(address staker) {
        require(
            msg.sender == staker || RegistryAccounts(Addresses.REGISTRY).delegates(staker, msg.sender), NotAuthorized()
        );
        _;
    }

    constructor(address firstGuardian) Guarded(firstGuardian) EIP712("AWPAllocator", "1") {}

    function allocate(address staker, address agent, uint256 worknetId, uint256 amount)
        external
        onlyStakerOrDelegate(staker)
    {
        _allocate(staker, agent, worknetId, amount);
    }

    function allocateFor(
        address staker,
        address agent,
        uint256 worknetId,
        uint256 amount,
        uint256 deadline,
        uint8 v,
        bytes32 r,
        bytes32 s
    ) external {
        _consumeSignature(staker, abi.encode(ALLOCATE, staker, agent, worknetId, amount), deadline, v, r, s);
        _allocate(staker, agent, worknetId, amount);
    }

    function deallocate(address staker, address agent, uint256 worknetId, uint256 amount)
        external
        onlyStakerOrDelegate(staker)
    {
        _deallocate(staker, agent, worknetId, amount);
    }

    function deallocateFor(
        address staker,
        address agent,
        uint256 worknetId,
        uint256 amount,
        uint256 deadline,
        uint8 v,
        bytes32 r,
        bytes32 s
    ) external {
        _consumeSignature(staker, abi.encode(DEALLOCATE, staker, agent, worknetId, amount), deadline, v, r, s);
        _deallocate(staker, agent, worknetId, amount);
    }

    /// @notice Clears one entry, not all of the staker's.
    function deallocateAll(address staker, address agent, uint256 worknetId) external onlyStakerOrDelegate(staker) {
        uint256 amount = getAgentStake[staker][agent][worknetId];
        require(amount != 0, ZeroAmount());
        _deallocate(staker, agent, worknetId, amount);
    }

    function reallocate(
        address staker,
        address fromAgent,
        uint256 fromWorknetId,
        address toAgent,
        uint256 toWorknetId,
        uint256 amount
    ) external onlyStakerOrDelegate(staker) {
        require(amount != 0, ZeroAmount());
        require(fromWorknetId != 0 && toWorknetId != 0, ZeroWorknetId());
        _take(staker, fromAgent, fromWorknetId, amount);
        _put(staker, toAgent, toWorknetId, amount);
        emit Reallocated(staker, fromAgent, fromWorknetId, toAgent, toWorknetId, amount, msg.sender);
    }

    function batchAllocate(
        address staker,
        address[] calldata agents,
        uint256[] calldata worknetIds,
        uint256[] calldata amounts
    ) external onlyStakerOrDelegate(staker) {
        require(agents.length == worknetIds.length && agents.length == amounts.length, ArrayLengthMismatch());
        for (uint256 i; i < agents.length; ++i) {
            _allocate(staker, agents[i], worknetIds[i], amounts[i]);
        }
    }

    /// @notice An amount of 0 means the whole entry, and skips one that is empty.
    function batchDeallocate(
        address staker,
        address[] calldata agents,
        uint256[] calldata worknetIds,
        uint256[] calldata amounts
    ) external onlyStakerOrDelegate(staker) {
        require(agents.length == worknetIds.length && agents.length == amounts.length, ArrayLengthMismatch());
        for (uint256 i; i < agents.length; ++i) {
            uint256 amount = amounts[i];
            if (amount == 0) amount = getAgentStake[staker][agents[i]][worknetIds[i]];
            if (amount != 0) _deallocate(staker, agents[i], worknetIds[i], amount);
        }
    }

    function getAgentWorknets(address staker, address agent) external view returns (uint256[] memory) {
        return _worknetsOf[staker][agent].values();
    }

    function getWorknetTotalStake(uint256 worknetId) external view returns (uint256) {
        return worknetTotalStake[worknetId];
    }

    /// @dev Positions whose lock has expired count as stake too.
    function _allocate(address staker, address agent, uint256 worknetId, uint256 amount) private {
        require(amount != 0, ZeroAmount());
        require(worknetId != 0, ZeroWorknetId());
        uint256 staked = VeAWP(Addresses.VE_AWP).getUserTotalStaked(staker);
        require(userTotalAllocated[staker] + amount <= staked, InsufficientUnallocated());
        _put(staker, agent, worknetId, amount);
        emit Allocated(staker, agent, worknetId, amount, msg.sender);
    }

    function _deallocate(address staker, address agent, uint256 worknetId, uint256 amount) private {
        require(worknetId != 0, ZeroWorknetId());
        require(amount != 0, ZeroAmount());
        _take(staker, agent, worknetId, amount);
        emit Deallocated(staker, agent, worknetId, amount, msg.sender);
    }

    function _put(address staker, address agent, uint256 worknetId, uint256 amount) private {
        getAgentStake[staker][agent][worknetId] += amount;
        userTotalAllocated[staker] += amount;
        worknetTotalStake[worknetId] += amount;
        _worknetsOf[staker][agent].add(worknetId);
    }

    function _take(address staker, address agent, uint256 worknetId, uint256 amount) private {
        uint256 entry = getAgentStake[staker][agent][worknetId];
        require(amount <= entry, InsufficientAllocation());
        getAgentStake[staker][agent][worknetId] = entry - amount;
        userTotalAllocated[staker] -= amount;
        worknetTotalStake[worknetId] -= amount;
        if (amount == entry) _worknetsOf[staker][agent].remove(worknetId);
    }
}
