// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {ERC20Burnable} from "@openzeppelin/contracts/token/ERC20/extensions/ERC20Burnable.sol";
import {ERC20Permit} from "@openzeppelin/contracts/token/ERC20/extensions/ERC20Permit.sol";
import {Addresses} from "./Addresses.sol";

/// @notice AWP. After the opening balances, only the emission mints.
contract AWPToken is ERC20Burnable, ERC20Permit {
    uint256 public constant MAX_SUPPLY = 10_000_000_000e18;

    error ExceedsMaxSupply();
    error NotMinter();

    // In the real interface, but no function that the sandbox provides can raise them.
    error InvalidCallback();

    constructor(address[] memory holders, uint256[] memory amounts) ERC20("AWP Token", "AWP") ERC20Permit("AWP Token") {
        for (uint256 i; i < holders.length; ++i) {
            _mint(holders[i], amounts[i]);
        }
    }

    function mint(address to, uint256 amount) external {
        require(msg.sender == Addresses.EMISSION, NotMinter());
        require(totalSupply() + amount <= MAX_SUPPLY, ExceedsMaxSupply());
        _mint(to, amount);
    }
}
