// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {Pausable} from "@openzeppelin/contracts/utils/Pausable.sol";
import {Addresses} from "./Addresses.sol";
import {AWPToken} from "./AWPToken.sol";
import {Guarded} from "./Guarded.sol";
import {JsonText} from "./JsonText.sol";
import {SignedCalls} from "./SignedCalls.sol";
import {WorknetTokenFactory} from "./WorknetTokenFactory.sol";

/// @notice A worknet until its activation: an application, and its cost held in escrow.
abstract contract RegistryApplications is Guarded, Pausable, SignedCalls {
    enum Status {
        None,
        Pending,
        Active,
        Paused,
        Banned
    }

    struct WorknetParams {
        string name;
        string symbol;
        address worknetManager;
        bytes32 salt;
        uint128 minStake;
        string skillsURI;
    }

    struct Worknet {
        bytes32 lpPool;
        Status status;
        uint64 createdAt;
        uint64 activatedAt;
    }

    struct Application {
        address registrant;
        WorknetParams params;
    }

    struct Escrow {
        uint128 lpAWPAmount;
        uint128 alphaMint;
    }

    AWPToken internal constant TOKEN = AWPToken(Addresses.TOKEN);
    WorknetTokenFactory public constant worknetTokenFactory = WorknetTokenFactory(Addresses.TOKEN_FACTORY);

    uint256 private constant IDS_PER_CHAIN = 100_000_000;
    uint256 private constant MIN_PRICE = 1e12;
    uint256 private constant MAX_PRICE = 1e30;

    string private constant PARAMS_TYPE = "WorknetParams(string name,string symbol,address worknetManager,"
        "bytes32 salt,uint128 minStake,string skillsURI)";
    bytes32 private constant REGISTER_WORKNET = keccak256(
        abi.encodePacked(
            "RegisterWorknet(address user,WorknetParams params,uint256 nonce,uint256 deadline)", PARAMS_TYPE
        )
    );

    uint256 public initialAlphaPrice;
    uint256 public initialAlphaMint;
    uint256 public nextWorknetId = block.chainid * IDS_PER_CHAIN + 1;
    mapping(uint256 worknetId => Escrow) public worknetEscrow;
    mapping(bytes32 salt => bool) public reservedSalts;
    mapping(uint256 worknetId => Worknet) internal _worknets;
    mapping(uint256 worknetId => Application) internal _applications;

    event InitialAlphaMintUpdated(uint256 amount);
    event InitialAlphaPriceUpdated(uint256 newPrice);
    event WorknetRegistered(uint256 indexed worknetId, address indexed owner, string name, string symbol);
    event WorknetCancelled(uint256 indexed worknetId);
    event WorknetRejected(uint256 indexed worknetId);

    error AmountOverflow();
    error InvalidMintAmount();
    error InvalidWorknetName();
    error InvalidWorknetStatus(uint256 worknetId, Status currentStatus);
    error InvalidWorknetSymbol();
    error NotOwner();
    error PriceTooHigh();
    error PriceTooLow();
    error SaltAlreadyUsed();
    error ZeroLPAmount();

    constructor(uint256 price, uint256 mint) {
        initialAlphaPrice = price;
        initialAlphaMint = mint;
    }

    function registerWorknet(WorknetParams calldata params) external whenNotPaused returns (uint256) {
        return _apply(msg.sender, params);
    }

    function registerWorknetFor(
        address user,
        WorknetParams calldata params,
        uint256 deadline,
        uint8 v,
        bytes32 r,
        bytes32 s
    ) external whenNotPaused returns (uint256) {
        _consumeSignature(user, _signedFields(user, params), deadline, v, r, s);
        return _apply(user, params);
    }

    /// @notice The permit must be for exactly today's cost. One that fails is ignored, and any allowance is used.
    function registerWorknetForWithPermit(
        address user,
        WorknetParams calldata params,
        uint256 deadline,
        uint8 permitV,
        bytes32 permitR,
        bytes32 permitS,
        uint8 registerV,
        bytes32 registerR,
        bytes32 registerS
    ) external whenNotPaused returns (uint256) {
        _permitCost(user, deadline, permitV, permitR, permitS);
        _consumeSignature(user, _signedFields(user, params), deadline, registerV, registerR, registerS);
        return _apply(user, params);
    }

    /// @notice The registrant is forgotten on activation, so a late cancellation fails as `NotOwner`.
    function cancelWorknet(uint256 worknetId) external whenNotPaused {
        require(_applications[worknetId].registrant == msg.sender, NotOwner());
        _refund(worknetId);
        emit WorknetCancelled(worknetId);
    }

    /// @notice Reports status 0 for any worknet that is not pending, whatever its real status.
    function rejectWorknet(uint256 worknetId) external onlyGuardian {
        require(_worknets[worknetId].status == Status.Pending, InvalidWorknetStatus(worknetId, Status.None));
        _refund(worknetId);
        emit WorknetRejected(worknetId);
    }

    function setInitialAlphaPrice(uint256 price) external onlyGuardian {
        require(price >= MIN_PRICE, PriceTooLow());
        require(price <= MAX_PRICE, PriceTooHigh());
        initialAlphaPrice = price;
        emit InitialAlphaPriceUpdated(price);
    }

    function setInitialAlphaMint(uint256 amount) external onlyGuardian {
        require(amount != 0, InvalidMintAmount());
        initialAlphaMint = amount;
        emit InitialAlphaMintUpdated(amount);
    }

    function extractChainId(uint256 worknetId) external pure returns (uint256) {
        return worknetId / IDS_PER_CHAIN;
    }

    function extractLocalId(uint256 worknetId) external pure returns (uint256) {
        return worknetId % IDS_PER_CHAIN;
    }

    /// @dev A zero salt means "use the id", which almost never satisfies a vanity rule.
    function _saltOf(uint256 worknetId) internal view returns (bytes32) {
        bytes32 salt = _applications[worknetId].params.salt;
        return salt == 0 ? bytes32(worknetId) : salt;
    }

    /// @dev Everything is checked before payment, so a missing allowance never hides a bad field.
    function _apply(address registrant, WorknetParams calldata params) private returns (uint256 worknetId) {
        require(bytes(params.name).length > 0 && bytes(params.name).length <= 64, InvalidWorknetName());
        require(bytes(params.symbol).length > 0 && bytes(params.symbol).length <= 16, InvalidWorknetSymbol());
        JsonText.requireSafe(params.name);
        JsonText.requireSafe(params.symbol);
        JsonText.requireSafe(params.skillsURI);

        uint256 cost = _cost();
        require(cost != 0, ZeroLPAmount());
        require(cost <= type(uint128).max && initialAlphaMint <= type(uint128).max, AmountOverflow());

        worknetId = nextWorknetId++;
        _worknets[worknetId] = Worknet(0, Status.Pending, uint64(block.timestamp), 0);
        _applications[worknetId] = Application(registrant, params);
        worknetEscrow[worknetId] = Escrow(uint128(cost), uint128(initialAlphaMint));

        bytes32 salt = _saltOf(worknetId);
        require(!reservedSalts[salt], SaltAlreadyUsed());
        worknetTokenFactory.validateSalt(salt);
        reservedSalts[salt] = true;

        TOKEN.transferFrom(registrant, address(this), cost);
        emit WorknetRegistered(worknetId, registrant, params.name, params.symbol);
    }

    /// @dev Returns what was paid, whatever the cost is now. The salt is free again; the id is never reused.
    function _refund(uint256 worknetId) private {
        TOKEN.transfer(_applications[worknetId].registrant, worknetEscrow[worknetId].lpAWPAmount);
        delete reservedSalts[_saltOf(worknetId)];
        delete worknetEscrow[worknetId];
        delete _applications[worknetId];
        delete _worknets[worknetId];
    }

    function _permitCost(address user, uint256 deadline, uint8 v, bytes32 r, bytes32 s) private {
        try TOKEN.permit(user, address(this), _cost(), deadline, v, r, s) {} catch {}
    }

    function _cost() private view returns (uint256) {
        return initialAlphaMint * initialAlphaPrice / 1e18;
    }

    function _signedFields(address user, WorknetParams calldata params) private pure returns (bytes memory) {
        bytes memory fields = abi.encode(
            keccak256(bytes(PARAMS_TYPE)),
            keccak256(bytes(params.name)),
            keccak256(bytes(params.symbol)),
            params.worknetManager,
            params.salt,
            params.minStake,
            keccak256(bytes(params.skillsURI))
        );
        return abi.encode(REGISTER_WORKNET, user, keccak256(fields));
    }
}
