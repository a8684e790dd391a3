// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {SignedMath} from "@openzeppelin/contracts/utils/math/SignedMath.sol";
import {Packed} from "../Packed.sol";
import {Rule, Summary} from "./Types.sol";

/// @dev The community in one slot, and what a member's power costs there. A rate is in 1e-18 per kWh.
struct Slot {
    int256 importRate;
    int256 exportRate;
    int256 quadratic; // a rate for each watt
    int256 boughtW; // by the members that import
    int256 soldW; // by those that export
    int256 netW;
    int256 planW;
    int256 gridAmount; // what netW costs; negative for an export
    int256 peakShare; // at a new peak: the rate that collects the day's peak charge
    int256 peakSlope; // at a new peak: what one more watt adds to that charge
}

/// @dev A member's energy is its imports times buy, less its exports times sell, plus its baseline
/// times onBaseline, plus an equal part of leftOver. An amount is a rate times watts, summed over slots.
struct Sheet {
    Slot[] slots;
    int256[] buy;
    int256[] sell;
    int256[] onBaseline;
    int256 gridAmount; // all that the grid is owed, but the fixed charge
    int256 leftOver;
    int256 peakW; // of this day alone
    int256 unpaidLocal; // the local price on all exports, on a day with no importer to pay it
}

/// @title A day's rates, by each rule
/// @author The Gridmoot authors
/// @notice Only totals go into the rates, so a bill is linear in a profile, but for the split into import and export.
/// @dev Prices have 64 bits, watts 32, and a day 300 slots, so no sum passes 160 bits.
library Rates {
    using Packed for bytes;

    int256 internal constant RATE_PER_PRICE = 1e9;
    /// @dev A slot within a thousandth of the peak is at it. In a flat plan, rounding would pick one.
    int256 private constant AT_PEAK_PER_MILLE = 999;

    /// @notice Reads a day's totals and the grid's prices.
    /// @param tariff The tariff.
    /// @param imports The sum of the members' imports.
    /// @param exports The sum of their exports.
    /// @param plan The sum of their baselines.
    /// @return slots The slots.
    function readSlots(
        bytes calldata tariff,
        bytes memory imports,
        bytes memory exports,
        bytes memory plan
    ) internal pure returns (Slot[] memory slots) {
        slots = new Slot[](plan.length / Packed.WIDTH);
        for (uint256 i; i < slots.length; ++i) {
            Slot memory slot = slots[i];
            (int256 buy, int256 sell, int256 quadratic) = tariff.prices(i);
            slot.importRate = buy * RATE_PER_PRICE;
            slot.exportRate = sell * RATE_PER_PRICE;
            slot.quadratic = quadratic;
            slot.boughtW = imports.get(i);
            slot.soldW = exports.get(i);
            slot.netW = slot.boughtW - slot.soldW;
            slot.planW = plan.get(i);
            int256 rate = slot.netW > 0 ? slot.importRate + quadratic * slot.netW : slot.exportRate;
            slot.gridAmount = rate * slot.netW;
        }
    }

    /// @notice Works out the rates, and what the community owes the grid.
    /// @param day The day.
    /// @param slots Its slots.
    /// @param prices The agreed prices, or nothing.
    /// @param paidPeakW The peak that earlier days of the period have paid for.
    /// @return sheet The rates.
    function price(
        Summary memory day,
        Slot[] memory slots,
        bytes calldata prices,
        int256 paidPeakW
    ) internal pure returns (Sheet memory sheet) {
        sheet.slots = slots;
        sheet.buy = new int256[](slots.length);
        sheet.sell = new int256[](slots.length);
        sheet.onBaseline = new int256[](slots.length);
        _chargePeak(sheet, peakRate(day), paidPeakW);

        if (day.terms.rule == Rule.Market) _market(sheet, day, prices);
        else if (day.terms.rule == Rule.PerSlot) _perSlot(sheet);
        else _daily(sheet, toRate(day.terms.localPrice));

        int256 collected;
        for (uint256 i; i < slots.length; ++i) {
            Slot memory slot = slots[i];
            sheet.gridAmount += slot.gridAmount;
            collected += sheet.buy[i] * slot.boughtW - sheet.sell[i] * slot.soldW + sheet.onBaseline[i] * slot.planW;
        }
        sheet.leftOver = sheet.gridAmount - collected;
    }

    /// @notice The price of a kW of peak, as a rate in one slot.
    /// @param day The day.
    /// @return The rate.
    function peakRate(Summary memory day) internal pure returns (int256) {
        return (toRate(day.terms.peakPrice) * 1 hours) / int256(uint256(day.terms.slotSeconds));
    }

    /// @notice Turns a price of the terms into a rate.
    /// @param perKWh The price.
    /// @return The rate.
    function toRate(uint64 perKWh) internal pure returns (int256) {
        return int256(uint256(perKWh)) * RATE_PER_PRICE;
    }

    /// @notice What one more watt costs the community.
    /// @param slot The slot.
    /// @param totalW The community's power. At 0 it counts as exporting.
    /// @return The rate.
    function slope(Slot memory slot, int256 totalW) internal pure returns (int256) {
        return totalW > 0 ? slot.importRate + 2 * slot.quadratic * totalW : slot.exportRate;
    }

    /// @notice Whether a total reaches the day's peak.
    /// @param sheet The day's rates.
    /// @param totalW The total.
    /// @return Whether it does.
    function isAtPeak(Sheet memory sheet, int256 totalW) internal pure returns (bool) {
        return 1000 * totalW >= AT_PEAK_PER_MILLE * sheet.peakW;
    }

    /// @dev What the day adds to the period's charge is spread over the slots that are at the peak.
    function _chargePeak(Sheet memory sheet, int256 rate, int256 paidW) private pure {
        Slot[] memory slots = sheet.slots;
        for (uint256 i; i < slots.length; ++i) sheet.peakW = SignedMath.max(sheet.peakW, slots[i].netW);
        if (rate == 0 || sheet.peakW <= paidW) return;
        sheet.gridAmount = rate * (sheet.peakW - paidW);

        int256 atPeakW;
        for (uint256 i; i < slots.length; ++i) {
            if (isAtPeak(sheet, slots[i].netW)) atPeakW += slots[i].netW;
        }
        for (uint256 i; i < slots.length; ++i) {
            if (!isAtPeak(sheet, slots[i].netW)) continue;
            slots[i].peakShare = sheet.gridAmount / atPeakW;
            slots[i].peakSlope = (rate * sheet.peakW) / atPeakW;
        }
    }

    /// @dev One pair of rates for the whole day. Importers pay the grid's cost, and the local price to exporters.
    function _daily(Sheet memory sheet, int256 local) private pure {
        int256 boughtW;
        int256 soldW;
        int256 cost;
        int256 revenue;
        for (uint256 i; i < sheet.slots.length; ++i) {
            Slot memory slot = sheet.slots[i];
            boughtW += slot.boughtW;
            soldW += slot.soldW;
            if (slot.netW > 0) cost += slot.gridAmount;
            else revenue -= slot.gridAmount;
        }
        if (boughtW == 0) {
            sheet.unpaidLocal = local * soldW;
            local = 0;
        }

        int256 buy = (cost + local * soldW) / SignedMath.max(boughtW, 1);
        int256 sell = revenue / SignedMath.max(soldW, 1) + local;
        for (uint256 i; i < sheet.slots.length; ++i) {
            sheet.buy[i] = buy + sheet.slots[i].peakShare;
            sheet.sell[i] = sell + sheet.slots[i].peakShare;
        }
    }

    /// @dev What members share in a slot is priced halfway between import and export.
    function _perSlot(Sheet memory sheet) private pure {
        for (uint256 i; i < sheet.slots.length; ++i) {
            Slot memory slot = sheet.slots[i];
            int256 middle = (slot.importRate + slot.exportRate) / 2;
            int256 buy = slot.netW > 0 ? (slot.gridAmount + middle * slot.soldW) / slot.boughtW : middle;
            int256 sell = slot.netW < 0 ? (middle * slot.boughtW - slot.gridAmount) / slot.soldW : middle;
            sheet.buy[i] = buy + slot.peakShare;
            sheet.sell[i] = sell + slot.peakShare;
        }
    }

    /// @dev The baseline is billed at the agreed rate, and the deviation at the real-time rate. That is
    /// all power at the real-time rate, and the baseline at the difference. With no agreed prices, all
    /// power is billed at the grid's marginal rate, and the peak as under the other rules.
    function _market(Sheet memory sheet, Summary memory day, bytes calldata prices) private pure {
        int256 peakLeft = peakRate(day);
        for (uint256 i; i < sheet.slots.length; ++i) {
            Slot memory slot = sheet.slots[i];
            int256 realTime = slope(slot, slot.netW) + slot.peakShare;
            if (prices.length > 0) {
                int256 agreed;
                (agreed, peakLeft) = _verify(_readPrice(prices, i) * RATE_PER_PRICE, slot, day, peakLeft);
                realTime = _realTime(slot, agreed);
                sheet.onBaseline[i] = agreed - realTime;
            }
            sheet.buy[i] = realTime;
            sheet.sell[i] = realTime;
        }
    }

    /// @dev Cuts an agreed rate to what the tariff bears out: its slope at some total that is within one
    /// connection of the plan. So a baseline must be false by more than a whole connection to move the rate.
    /// Over the day, rates may pass that by the price of a kW of peak. Where the grid limits the total,
    /// the rate may be any that the members' limit allows.
    function _verify(
        int256 agreed,
        Slot memory slot,
        Summary memory day,
        int256 peakLeft
    ) private pure returns (int256 rate, int256 peakLeftAfter) {
        int256 roomW = int256(uint256(day.frame.largestW));
        int256 below = slope(slot, slot.planW - roomW);
        int256 above = slope(slot, slot.planW + roomW);
        int256 lowest = SignedMath.min(below, above);
        int256 highest = SignedMath.max(below, above);
        if (day.terms.constrained) {
            lowest = SignedMath.min(lowest, -toRate(day.frame.maxPrice));
            highest = SignedMath.max(highest, toRate(day.frame.maxPrice));
        }

        rate = SignedMath.min(SignedMath.max(agreed, lowest), highest + peakLeft);
        peakLeftAfter = peakLeft - SignedMath.max(0, rate - highest);
    }

    /// @dev The grid's marginal rate at the total, unless that would let an error in the community's
    /// direction gain on the agreed rate, or one against it lose.
    function _realTime(Slot memory slot, int256 agreed) private pure returns (int256) {
        int256 marginal = slope(slot, slot.netW) + slot.peakSlope;
        if (slot.netW > slot.planW) return SignedMath.max(agreed, marginal);
        if (slot.netW < slot.planW) return SignedMath.min(agreed, marginal);
        return agreed;
    }

    function _readPrice(bytes calldata prices, uint256 slot) private pure returns (int256) {
        return int64(uint64(bytes8(prices[8 * slot:8 * slot + 8])));
    }
}
