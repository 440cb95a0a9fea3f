// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";
import {Addresses} from "./Addresses.sol";
import {AWPAllocator} from "./AWPAllocator.sol";
import {Guarded} from "./Guarded.sol";
import {RegistryAccounts} from "./RegistryAccounts.sol";
import {RegistryApplications} from "./RegistryApplications.sol";
import {RegistryWorknets} from "./RegistryWorknets.sol";

/// @notice Accounts and worknets, under one nonce space and one pause.
contract AWPRegistry is RegistryAccounts, RegistryWorknets {
    struct AgentInfo {
        address root;
        bool isValid;
        uint256 stake;
        address rewardRecipient;
    }

    // In the real interface, but no function that the sandbox provides can raise them.
    event WorknetTokenFactoryUpdated(address indexed newFactory);
    error FailedCall();
    error ReentrancyGuardReentrantCall();
    error SafeERC20FailedOperation(address token);
    error WorknetManagerRequired();

    constructor(address firstGuardian, uint256 price, uint256 mint)
        Guarded(firstGuardian)
        EIP712("AWPRegistry", "1")
        RegistryApplications(price, mint)
    {}

    /// @notice Stops users' writes here, even those that undo something. Staking and allocating carry on.
    function pause() external onlyGuardian {
        _pause();
    }

    function unpause() external onlyGuardian {
        _unpause();
    }

    /// @notice Names neither the DAO nor the staking helper.
    function getRegistry()
        external
        view
        returns (address, address, address, address, address, address, address, address, address)
    {
        return (
            Addresses.TOKEN,
            Addresses.WORKNET_NFT,
            Addresses.TOKEN_FACTORY,
            Addresses.EMISSION,
            Addresses.LP_MANAGER,
            Addresses.ALLOCATOR,
            Addresses.VE_AWP,
            Addresses.TREASURY,
            guardian
        );
    }

    /// @notice Counts only what the agent's root allocated, so stake from anyone else shows as 0.
    function getAgentInfo(address agent, uint256 worknetId) public view returns (AgentInfo memory) {
        address root = _rootOf(agent);
        uint256 stake = AWPAllocator(Addresses.ALLOCATOR).getAgentStake(root, agent, worknetId);
        return AgentInfo(root, isRegistered(agent), stake, resolveRecipient(agent));
    }

    /// @notice Unlike `getAgentInfo`, gives an unregistered agent no stake and no recipient.
    function getAgentsInfo(address[] calldata agents, uint256 worknetId)
        external
        view
        returns (AgentInfo[] memory infos)
    {
        infos = new AgentInfo[](agents.length);
        for (uint256 i; i < agents.length; ++i) {
            AgentInfo memory info = getAgentInfo(agents[i], worknetId);
            infos[i] = info.isValid ? info : AgentInfo(info.root, false, 0, address(0));
        }
    }
}
