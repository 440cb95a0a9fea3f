// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {Pausable} from "@openzeppelin/contracts/utils/Pausable.sol";
import {Guarded} from "./Guarded.sol";
import {SignedCalls} from "./SignedCalls.sol";

/// @notice The registry's accounts: who is bound to whom, where rewards go, and who may act for whom.
abstract contract RegistryAccounts is Guarded, Pausable, SignedCalls {
    /// @dev A walk gives up on its 256th link, so that link can be made but never resolved.
    uint256 private constant MAX_LINKS = 256;

    bytes32 private constant SET_RECIPIENT =
        keccak256("SetRecipient(address user,address recipient,uint256 nonce,uint256 deadline)");
    bytes32 private constant BIND = keccak256("Bind(address agent,address target,uint256 nonce,uint256 deadline)");
    bytes32 private constant UNBIND = keccak256("Unbind(address user,uint256 nonce,uint256 deadline)");
    bytes32 private constant GRANT_DELEGATE =
        keccak256("GrantDelegate(address user,address delegate,uint256 nonce,uint256 deadline)");
    bytes32 private constant REVOKE_DELEGATE =
        keccak256("RevokeDelegate(address user,address delegate,uint256 nonce,uint256 deadline)");

    mapping(address account => address) public boundTo;
    mapping(address account => address) public recipient;
    mapping(address account => mapping(address delegate => bool)) public delegates;
    /// @notice Counts registrations, not accounts: it never falls, and one that registers again counts again.
    uint256 public registeredCount;

    event UserRegistered(address indexed user);
    event RecipientSet(address indexed addr, address recipient);
    event Bound(address indexed addr, address indexed target);
    event Unbound(address indexed addr);
    event DelegateGranted(address indexed staker, address indexed delegate);
    event DelegateRevoked(address indexed staker, address indexed delegate);

    error CannotRevokeSelf();
    error ChainTooDeep();
    error CycleDetected();
    error SelfBind();

    function setRecipient(address to) external whenNotPaused {
        _setRecipient(msg.sender, to);
    }

    function setRecipientFor(address user, address to, uint256 deadline, uint8 v, bytes32 r, bytes32 s)
        external
        whenNotPaused
    {
        _consumeSignature(user, abi.encode(SET_RECIPIENT, user, to), deadline, v, r, s);
        _setRecipient(user, to);
    }

    function bind(address target) external whenNotPaused {
        _bind(msg.sender, target);
    }

    function bindFor(address agent, address target, uint256 deadline, uint8 v, bytes32 r, bytes32 s)
        external
        whenNotPaused
    {
        _consumeSignature(agent, abi.encode(BIND, agent, target), deadline, v, r, s);
        _bind(agent, target);
    }

    function unbind() external whenNotPaused {
        _unbind(msg.sender);
    }

    function unbindFor(address user, uint256 deadline, uint8 v, bytes32 r, bytes32 s) external whenNotPaused {
        _consumeSignature(user, abi.encode(UNBIND, user), deadline, v, r, s);
        _unbind(user);
    }

    function grantDelegate(address delegate) external whenNotPaused {
        _grantDelegate(msg.sender, delegate);
    }

    function grantDelegateFor(address user, address delegate, uint256 deadline, uint8 v, bytes32 r, bytes32 s)
        external
        whenNotPaused
    {
        _consumeSignature(user, abi.encode(GRANT_DELEGATE, user, delegate), deadline, v, r, s);
        _grantDelegate(user, delegate);
    }

    function revokeDelegate(address delegate) external whenNotPaused {
        _revokeDelegate(msg.sender, delegate);
    }

    function revokeDelegateFor(address user, address delegate, uint256 deadline, uint8 v, bytes32 r, bytes32 s)
        external
        whenNotPaused
    {
        _consumeSignature(user, abi.encode(REVOKE_DELEGATE, user, delegate), deadline, v, r, s);
        _revokeDelegate(user, delegate);
    }

    /// @notice True only while the account has a binding or a recipient.
    function isRegistered(address account) public view returns (bool) {
        return boundTo[account] != address(0) || recipient[account] != address(0);
    }

    /// @notice The recipient of the account's root, or the root itself. The recipient's own binding is not followed.
    function resolveRecipient(address account) public view returns (address) {
        address root = _rootOf(account);
        return recipient[root] == address(0) ? root : recipient[root];
    }

    function batchResolveRecipients(address[] calldata accounts) external view returns (address[] memory resolved) {
        resolved = new address[](accounts.length);
        for (uint256 i; i < accounts.length; ++i) {
            resolved[i] = resolveRecipient(accounts[i]);
        }
    }

    function _rootOf(address account) internal view returns (address) {
        for (uint256 links; boundTo[account] != address(0); account = boundTo[account]) {
            require(++links < MAX_LINKS, ChainTooDeep());
        }
        return account;
    }

    function _setRecipient(address user, address to) private {
        if (to != address(0)) _register(user);
        recipient[user] = to;
        emit RecipientSet(user, to);
    }

    function _bind(address agent, address target) private {
        require(target != address(0), ZeroAddress());
        require(target != agent, SelfBind());
        uint256 links;
        for (address above = boundTo[target]; above != address(0); above = boundTo[above]) {
            require(above != agent, CycleDetected());
            require(++links < MAX_LINKS, ChainTooDeep());
        }
        _register(agent);
        boundTo[agent] = target;
        emit Bound(agent, target);
    }

    function _unbind(address user) private {
        delete boundTo[user];
        emit Unbound(user);
    }

    function _grantDelegate(address user, address delegate) private {
        delegates[user][delegate] = true;
        emit DelegateGranted(user, delegate);
    }

    function _revokeDelegate(address user, address delegate) private {
        require(delegate != user, CannotRevokeSelf());
        delete delegates[user][delegate];
        emit DelegateRevoked(user, delegate);
    }

    function _register(address user) private {
        if (isRegistered(user)) return;
        ++registeredCount;
        emit UserRegistered(user);
    }
}
