// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {AccessControl} from "@openzeppelin/contracts/access/AccessControl.sol";
import {MerkleProof} from "@openzeppelin/contracts/utils/cryptography/MerkleProof.sol";
import {Addresses} from "./Addresses.sol";
import {RegistryAccounts} from "./RegistryAccounts.sol";
import {WorknetToken} from "./WorknetToken.sol";

/// @notice Pays a worknet's rewards in its own token. Its roles stay with the registrant when the NFT is sold.
contract WorknetManager is AccessControl {
    bytes32 public constant MERKLE_ROLE = keccak256("MERKLE_ROLE");

    WorknetToken public immutable worknetToken;
    mapping(uint32 epoch => bytes32) public merkleRoots;
    mapping(uint32 epoch => mapping(address account => bool)) public isClaimed;

    event MerkleRootSet(uint32 indexed epoch, bytes32 merkleRoot);
    event Claimed(uint32 indexed epoch, address indexed account, uint256 amount);

    error AlreadyClaimed();
    error InvalidProof();
    error NoRootForEpoch();
    error RootAlreadySet();
    error ZeroRoot();

    // In the real interface, but no function that the sandbox provides can raise them.
    event TokenTransferred(address indexed token, address indexed to, uint256 amount);
    error ArrayLengthMismatch();
    error FailedCall();
    error ReentrancyGuardReentrantCall();
    error SafeERC20FailedOperation(address token);
    error ZeroAddress();
    error ZeroAmount();

    constructor(WorknetToken token, address operator) {
        worknetToken = token;
        _grantRole(DEFAULT_ADMIN_ROLE, operator);
        _grantRole(MERKLE_ROLE, operator);
    }

    function setMerkleRoot(uint32 epoch, bytes32 root) external onlyRole(MERKLE_ROLE) {
        require(merkleRoots[epoch] == 0, RootAlreadySet());
        require(root != 0, ZeroRoot());
        merkleRoots[epoch] = root;
        emit MerkleRootSet(epoch, root);
    }

    /// @notice The address in the leaf sends this, and its recipient of the moment is paid. The leaf names no epoch.
    function claim(uint32 epoch, uint256 amount, bytes32[] calldata proof) external {
        require(merkleRoots[epoch] != 0, NoRootForEpoch());
        require(!isClaimed[epoch][msg.sender], AlreadyClaimed());
        bytes32 leaf = keccak256(bytes.concat(keccak256(abi.encode(msg.sender, amount))));
        require(MerkleProof.verifyCalldata(proof, merkleRoots[epoch], leaf), InvalidProof());
        isClaimed[epoch][msg.sender] = true;
        worknetToken.mint(RegistryAccounts(Addresses.REGISTRY).resolveRecipient(msg.sender), amount);
        emit Claimed(epoch, msg.sender, amount);
    }
}
