// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {ERC20Burnable} from "@openzeppelin/contracts/token/ERC20/extensions/ERC20Burnable.sol";
import {ERC20Permit} from "@openzeppelin/contracts/token/ERC20/extensions/ERC20Permit.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {Addresses} from "./Addresses.sol";
import {WorknetTokenFactory} from "./WorknetTokenFactory.sol";

/// @notice A worknet's own token. What the opening liquidity leaves of the supply unlocks evenly over a year.
contract WorknetToken is ERC20Burnable, ERC20Permit {
    WorknetTokenFactory private constant FACTORY = WorknetTokenFactory(Addresses.TOKEN_FACTORY);
    uint256 private constant MAX_SUPPLY = 10_000_000_000e18;
    uint256 private constant UNLOCK_PERIOD = 365 days;

    uint256 public immutable worknetId = FACTORY.nextWorknetId();
    uint256 private immutable _createdAt = block.timestamp;

    address public minter = Addresses.REGISTRY;
    uint256 private _liquidity;

    error ExceedsMaxSupply();
    error ExceedsMintableLimit();
    error NotMinter();
    error ZeroAddress();

    constructor() ERC20(FACTORY.nextName(), FACTORY.nextSymbol()) ERC20Permit(FACTORY.nextName()) {}

    /// @notice Mints the opening liquidity and gives the right to mint to the worknet's manager.
    function launch(uint256 liquidity, address manager) external {
        require(msg.sender == Addresses.REGISTRY, NotMinter());
        require(manager != address(0), ZeroAddress());
        require(liquidity <= MAX_SUPPLY, ExceedsMaxSupply());
        _liquidity = liquidity;
        minter = manager;
        _mint(Addresses.LP_MANAGER, liquidity);
    }

    function mint(address to, uint256 amount) external {
        require(msg.sender == minter, NotMinter());
        require(totalSupply() + amount <= MAX_SUPPLY, ExceedsMaxSupply());
        require(amount <= currentMintableLimit(), ExceedsMintableLimit());
        _mint(to, amount);
    }

    /// @notice A token is one second old in the block that creates it. What is burned can be minted again.
    function currentMintableLimit() public view returns (uint256) {
        uint256 age = Math.min(Math.max(block.timestamp - _createdAt, 1), UNLOCK_PERIOD);
        return (MAX_SUPPLY - _liquidity) * age / UNLOCK_PERIOD - Math.saturatingSub(totalSupply(), _liquidity);
    }
}
