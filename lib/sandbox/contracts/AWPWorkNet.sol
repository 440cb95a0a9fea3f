// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {ERC721} from "@openzeppelin/contracts/token/ERC721/ERC721.sol";
import {Addresses} from "./Addresses.sol";
import {Guarded} from "./Guarded.sol";
import {JsonText} from "./JsonText.sol";
import {RegistryAccounts} from "./RegistryAccounts.sol";
import {WorknetCard} from "./WorknetCard.sol";

/// @notice The NFT of an activated worknet. It knows nothing of status, so a banned worknet can still be edited.
contract AWPWorkNet is ERC721, Guarded {
    struct Identity {
        string name;
        string symbol;
        address worknetManager;
        address worknetToken;
        bytes32 lpPool;
    }

    struct Meta {
        string skillsURI;
        uint128 minStake;
        string imageURI;
        string metadataURI;
    }

    struct WorknetData {
        string name;
        string symbol;
        address worknetManager;
        address worknetToken;
        bytes32 lpPool;
        string skillsURI;
        uint128 minStake;
        string imageURI;
        string metadataURI;
        address owner;
    }

    uint256 public constant MAX_SKILLS_URI_LENGTH = 2048;
    uint256 public constant MAX_URI_LENGTH = 512;

    mapping(uint256 tokenId => Identity) private _identities;
    mapping(uint256 tokenId => Meta) private _metas;

    event SkillsURIUpdated(uint256 indexed tokenId, string skillsURI);
    event MinStakeUpdated(uint256 indexed tokenId, uint128 minStake);
    event ImageURIUpdated(uint256 indexed tokenId, string imageURI);
    event MetadataURIUpdated(uint256 indexed tokenId, string metadataURI);

    error NotAuthorized();
    error NotAWPRegistry();
    error StringTooLong();
    error TokenNotExist();

    // In the real interface, but no function that the sandbox provides can raise them.
    error FailedCall();

    modifier onlyOwnerOrDelegate(uint256 tokenId) {
        address owner = ownerOf(tokenId);
        require(
            msg.sender == owner || RegistryAccounts(Addresses.REGISTRY).delegates(owner, msg.sender), NotAuthorized()
        );
        _;
    }

    modifier minted(uint256 tokenId) {
        require(_ownerOf(tokenId) != address(0), TokenNotExist());
        _;
    }

    constructor(address firstGuardian) ERC721("AWP WorkNet", "WORKN") Guarded(firstGuardian) {}

    function mint(address to, uint256 tokenId, Identity memory identity, Meta memory meta) external {
        require(msg.sender == Addresses.REGISTRY, NotAWPRegistry());
        _identities[tokenId] = identity;
        _metas[tokenId] = meta;
        _mint(to, tokenId);
    }

    /// @notice The registry is not told, so the worknet keeps its status.
    function burn(uint256 tokenId) external {
        require(ownerOf(tokenId) == msg.sender, NotAuthorized());
        _burn(tokenId);
        delete _identities[tokenId];
        delete _metas[tokenId];
    }

    function setSkillsURI(uint256 tokenId, string calldata uri) external onlyOwnerOrDelegate(tokenId) {
        require(bytes(uri).length <= MAX_SKILLS_URI_LENGTH, StringTooLong());
        JsonText.requireSafe(uri);
        _metas[tokenId].skillsURI = uri;
        emit SkillsURIUpdated(tokenId, uri);
    }

    /// @notice Advice to the worknet's own software: no contract enforces it.
    function setMinStake(uint256 tokenId, uint128 minStake) external onlyOwnerOrDelegate(tokenId) {
        _metas[tokenId].minStake = minStake;
        emit MinStakeUpdated(tokenId, minStake);
    }

    function setImageURI(uint256 tokenId, string calldata uri) external onlyOwnerOrDelegate(tokenId) {
        require(bytes(uri).length <= MAX_URI_LENGTH, StringTooLong());
        JsonText.requireSafe(uri);
        _metas[tokenId].imageURI = uri;
        emit ImageURIUpdated(tokenId, uri);
    }

    /// @notice Any character is allowed, because this URI replaces the generated JSON and never enters it.
    function setMetadataURI(uint256 tokenId, string calldata uri) external onlyOwnerOrDelegate(tokenId) {
        require(bytes(uri).length <= MAX_URI_LENGTH, StringTooLong());
        _metas[tokenId].metadataURI = uri;
        emit MetadataURIUpdated(tokenId, uri);
    }

    function getWorknetData(uint256 tokenId) external view minted(tokenId) returns (WorknetData memory) {
        Identity storage identity = _identities[tokenId];
        Meta storage meta = _metas[tokenId];
        return WorknetData({
            name: identity.name,
            symbol: identity.symbol,
            worknetManager: identity.worknetManager,
            worknetToken: identity.worknetToken,
            lpPool: identity.lpPool,
            skillsURI: meta.skillsURI,
            minStake: meta.minStake,
            imageURI: meta.imageURI,
            metadataURI: meta.metadataURI,
            owner: ownerOf(tokenId)
        });
    }

    function getWorknetMeta(uint256 tokenId) external view minted(tokenId) returns (Meta memory) {
        return _metas[tokenId];
    }

    function getWorknetManager(uint256 tokenId) external view minted(tokenId) returns (address) {
        return _identities[tokenId].worknetManager;
    }

    function getWorknetToken(uint256 tokenId) external view minted(tokenId) returns (address) {
        return _identities[tokenId].worknetToken;
    }

    function getMinStake(uint256 tokenId) external view minted(tokenId) returns (uint128) {
        return _metas[tokenId].minStake;
    }

    function tokenURI(uint256 tokenId) public view override returns (string memory) {
        _requireOwned(tokenId);
        Meta storage meta = _metas[tokenId];
        if (bytes(meta.metadataURI).length != 0) return meta.metadataURI;
        return WorknetCard.uri(tokenId, _identities[tokenId], meta);
    }
}
