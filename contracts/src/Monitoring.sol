// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {SignedMath} from "@openzeppelin/contracts/utils/math/SignedMath.sol";
import {BitMaps} from "@openzeppelin/contracts/utils/structs/BitMaps.sol";
import {Planning} from "./Planning.sol";
import {TooEarly} from "./Types.sol";

/// @title The day as it happens
/// @author The Gridmoot authors
/// @notice Compares each slot's total with the plan. Totals are one member's word, so they raise
/// alarms and move no money.
contract Monitoring {
    using BitMaps for BitMaps.BitMap;

    /// @notice The plans.
    Planning public immutable PLANNING;

    mapping(uint32 day => BitMaps.BitMap) private reported;

    /// @notice A slot has ended.
    /// @param day The day.
    /// @param slot The slot.
    /// @param reporter The member that gathered the total.
    /// @param totalW The community's power, with silent members at their baselines.
    /// @param heard The number of members that gave a reading.
    event Measured(uint32 indexed day, uint16 slot, uint32 reporter, int64 totalW, uint32 heard);
    /// @notice A slot's total is outside the band.
    /// @param day The day.
    /// @param slot The slot.
    /// @param errorW The total less the plan.
    /// @param bandW The band.
    event TrackingError(uint32 indexed day, uint16 slot, int256 errorW, int32 bandW);

    error AlreadyReported();

    /// @notice Binds the contract to the plans.
    /// @param planning The plans.
    constructor(Planning planning) {
        PLANNING = planning;
    }

    /// @notice Reports a slot that has ended. Any member of the day can, once.
    /// @param day The day.
    /// @param slot The slot.
    /// @param totalW The community's power.
    /// @param heard The number of members that gave a reading.
    function report(uint32 day, uint16 slot, int64 totalW, uint32 heard) external {
        (int32 plannedW, int32 bandW, uint256 end, uint32 reporter) = PLANNING.slotOf(day, slot, msg.sender);
        if (block.timestamp < end) revert TooEarly();
        if (reported[day].get(slot)) revert AlreadyReported();
        reported[day].set(slot);
        emit Measured(day, slot, reporter, totalW, heard);
        int256 errorW = int256(totalW) - plannedW;
        if (SignedMath.abs(errorW) > uint32(bandW)) emit TrackingError(day, slot, errorW, bandW);
    }
}
