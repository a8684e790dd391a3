// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @title Vectors of big-endian integers packed into bytes
/// @author The Gridmoot authors
/// @notice A profile is one int32 of watts for each slot; consumption is positive.
/// @dev Nothing here checks an index. Callers check lengths first.
library Packed {
    uint256 internal constant WIDTH = 4;

    /// @notice Reads a slot of a profile in calldata.
    /// @param profile The profile.
    /// @param slot The slot.
    /// @return watts Its value.
    function read(bytes calldata profile, uint256 slot) internal pure returns (int256 watts) {
        assembly ("memory-safe") {
            watts := sar(224, calldataload(add(profile.offset, shl(2, slot))))
        }
    }

    /// @notice Reads a slot of a profile in memory.
    /// @param profile The profile.
    /// @param slot The slot.
    /// @return watts Its value.
    function get(bytes memory profile, uint256 slot) internal pure returns (int256 watts) {
        assembly ("memory-safe") {
            watts := sar(224, mload(add(add(profile, 32), shl(2, slot))))
        }
    }

    /// @notice Adds to a slot. The registry's limit on connections keeps sums within int32.
    /// @param profile The profile.
    /// @param slot The slot.
    /// @param watts What to add.
    function add(bytes memory profile, uint256 slot, int256 watts) internal pure {
        assembly ("memory-safe") {
            let place := add(add(profile, 32), shl(2, slot))
            mstore(place, add(mload(place), shl(224, watts)))
        }
    }

    /// @notice Reads a slot of a tariff, which holds three int64 for each slot.
    /// @param tariff The tariff.
    /// @param slot The slot.
    /// @return buy The import price, in 1e-9 per kWh.
    /// @return sell The export price, in 1e-9 per kWh.
    /// @return quadratic The price of squared imports, in 1e-15 per kW²h.
    function prices(
        bytes calldata tariff,
        uint256 slot
    ) internal pure returns (int256 buy, int256 sell, int256 quadratic) {
        assembly ("memory-safe") {
            let word := calldataload(add(tariff.offset, mul(24, slot)))
            buy := sar(192, word)
            sell := sar(192, shl(64, word))
            quadratic := sar(192, shl(128, word))
        }
    }
}
