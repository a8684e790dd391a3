// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @title Vectors of big-endian integers packed into bytes
/// @author The Gridmoot authors
/// @notice A profile is one int32 of watts for each slot; consumption is positive.
/// @dev Nothing here checks an index. Callers check lengths first.
library Packed {
    uint256 internal constant WIDTH = 4;
    uint256 private constant SIGNS = 0x8000000080000000800000008000000080000000800000008000000080000000;
    uint256 private constant EVERY_OTHER = 0x0000000000000001000000000000000100000000000000010000000000000001;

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

    /// @notice Adds a profile to a sum of the same length, eight slots at a time.
    /// @param profile The profile.
    /// @param limit The most watts that it may hold either way.
    /// @param sum The sum.
    /// @return within Whether every slot is within the limit.
    function addTo(bytes calldata profile, uint32 limit, bytes memory sum) internal pure returns (bool within) {
        within = true;
        for (uint256 i; i < profile.length; i += 32) {
            uint256 word = _word(profile, i);
            within = within && _within(word, limit);
            assembly ("memory-safe") {
                let place := add(add(sum, 32), i)
                let old := mload(place)
                // Sign bits are added apart, so that no carry crosses into another slot.
                mstore(place, xor(add(and(old, not(SIGNS)), and(word, not(SIGNS))), and(xor(old, word), SIGNS)))
            }
        }
    }

    /// @notice Adds what a profile imports to one sum, and what it exports to another.
    /// @param profile The profile.
    /// @param limit The most watts that it may hold either way.
    /// @param imports The one sum.
    /// @param exports The other.
    /// @return within Whether every slot is within the limit.
    function splitInto(
        bytes calldata profile,
        uint32 limit,
        bytes memory imports,
        bytes memory exports
    ) internal pure returns (bool within) {
        within = true;
        for (uint256 i; i < profile.length; i += 32) {
            uint256 word = _word(profile, i);
            within = within && _within(word, limit);
            assembly ("memory-safe") {
                let ones := shr(31, and(word, SIGNS))
                let negative := mul(ones, 0xffffffff)
                let place := add(add(imports, 32), i)
                mstore(place, add(mload(place), and(word, not(negative))))
                place := add(add(exports, 32), i)
                mstore(place, add(mload(place), add(and(not(word), negative), ones)))
            }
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

    /// @dev Eight slots from a byte on, with zeros beyond the profile's end.
    function _word(bytes calldata profile, uint256 from) private pure returns (uint256 word) {
        assembly ("memory-safe") {
            word := and(calldataload(add(profile.offset, from)), not(shr(shl(3, sub(profile.length, from)), not(0))))
        }
    }

    /// @dev A slot plus the limit, taken as a uint32, must not exceed twice the limit. Every other
    /// slot is tested at once, in 64 bits, where a failure borrows the bit above it.
    function _within(uint256 word, uint256 limit) private pure returns (bool) {
        unchecked {
            (uint256 slots, uint256 guards) = (EVERY_OTHER * 0xffffffff, EVERY_OTHER << 32);
            limit *= EVERY_OTHER;
            uint256 even = guards + 2 * limit - (((word & slots) + limit) & slots);
            uint256 odd = guards + 2 * limit - ((((word >> 32) & slots) + limit) & slots);
            return even & odd & guards == guards;
        }
    }
}
