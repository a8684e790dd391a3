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

    /// @notice Adds each slot of a profile to one of two sums, by its sign.
    /// @param profile The profile.
    /// @param limit The most watts that it may hold either way.
    /// @param imports Takes what is positive.
    /// @param exports Takes what is negative, times sign. It may be imports itself.
    /// @param sign 1 or −1.
    /// @return within Whether every slot is within the limit.
    function addTo(
        bytes calldata profile,
        uint256 limit,
        bytes memory imports,
        bytes memory exports,
        int256 sign
    ) internal pure returns (bool within) {
        assembly ("memory-safe") {
            let beyond := 0
            for { let i := 0 } lt(i, profile.length) { i := add(i, 4) } {
                let watts := sar(224, calldataload(add(profile.offset, i)))
                beyond := or(beyond, gt(add(watts, limit), add(limit, limit)))
                let place := add(i, 32)
                switch slt(watts, 0)
                case 0 { place := add(place, imports) }
                default { place := add(place, exports) watts := mul(watts, sign) }
                mstore(place, add(mload(place), shl(224, watts)))
            }
            within := iszero(beyond)
        }
    }

    /// @notice Adds the square of each slot of a profile to a sum.
    /// @param profile The profile.
    /// @param limit The most that a slot may hold. None may be negative.
    /// @param sums One for each slot.
    /// @return within Whether every slot is within the limit.
    function addSquares(bytes calldata profile, uint256 limit, uint256[] memory sums) internal pure returns (bool within) {
        assembly ("memory-safe") {
            let beyond := 0
            let place := sums
            let end := add(profile.offset, profile.length)
            for { let from := profile.offset } lt(from, end) { from := add(from, 4) } {
                place := add(place, 32)
                let watts := shr(224, calldataload(from))
                beyond := or(beyond, gt(watts, limit))
                mstore(place, add(mload(place), mul(watts, watts)))
            }
            within := iszero(beyond)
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
