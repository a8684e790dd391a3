// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";

/// A token with any decimals, which burns a fee of each transfer. Its creator gets a billion.
contract TestToken is ERC20 {
    uint8 private immutable DECIMALS;
    uint256 private immutable FEE;

    constructor(uint8 places, uint256 fee) ERC20("Test", "TEST") {
        DECIMALS = places;
        FEE = fee;
        _mint(msg.sender, 1e9 * 10 ** places);
    }

    function decimals() public view override returns (uint8) {
        return DECIMALS;
    }

    function transferFrom(address from, address to, uint256 value) public override returns (bool) {
        super.transferFrom(from, to, value);
        _burn(to, FEE);
        return true;
    }
}
