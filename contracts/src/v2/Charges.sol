// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {SignedMath} from "@openzeppelin/contracts/utils/math/SignedMath.sol";
import {Packed} from "../Packed.sol";
import {Rates, Sheet, Slot} from "./Rates.sol";
import {Record, Summary} from "./Types.sol";

/// @dev The slots whose total is outside the band. A rate has the sign of the community's error.
struct Fines {
    uint256 count;
    uint256[] slots;
    int256[] rates;
}

/// @title What one member is charged
/// @author The Gridmoot authors
/// @notice Everything here is an amount: a rate times watts, summed over slots.
library Charges {
    using Packed for bytes;

    /// @notice Finds the slots that are fined.
    /// @param slots The day's slots.
    /// @param band How far the total may be from the plan.
    /// @param penalty The rate for an error that is far outside the band.
    /// @return fines Those slots, with their rates.
    function findFines(Slot[] memory slots, bytes memory band, int256 penalty) internal pure returns (Fines memory fines) {
        if (penalty == 0) return fines;
        fines.slots = new uint256[](slots.length);
        fines.rates = new int256[](slots.length);
        for (uint256 i; i < slots.length; ++i) {
            int256 errorW = slots[i].netW - slots[i].planW;
            int256 outsideW = int256(SignedMath.abs(errorW)) - band.get(i);
            if (outsideW <= 0) continue;
            fines.slots[fines.count] = i;
            fines.rates[fines.count] = (penalty * outsideW) / errorW;
            ++fines.count;
        }
    }

    /// @notice Prices a profile.
    /// @param profile The profile.
    /// @param buy A rate for each slot, for import.
    /// @param sell The same for export.
    /// @return amount The amount.
    function value(bytes calldata profile, int256[] memory buy, int256[] memory sell) internal pure returns (int256 amount) {
        // This is the one loop over every slot of every member. Checked Solidity would double a bill's gas.
        assembly ("memory-safe") {
            for { let place := 0 } lt(place, profile.length) { place := add(place, 4) } {
                let watts := sar(224, calldataload(add(profile.offset, place)))
                let rates := buy
                if slt(watts, 0) { rates := sell }
                let rate := mload(add(add(rates, 32), shl(3, place)))
                amount := add(amount, mul(watts, rate))
            }
        }
    }

    /// @notice Prices a member's errors in the slots that are fined.
    /// @param fines Those slots.
    /// @param record The member's day.
    /// @param connectionW Its connection, beyond which no error earns.
    /// @return along The amount of its errors in the community's direction.
    /// @return against The amount of its errors the other way.
    function errors(
        Fines memory fines,
        Record calldata record,
        uint32 connectionW
    ) internal pure returns (uint256 along, uint256 against) {
        bytes calldata watts = record.watts;
        bytes calldata baseline = record.baseline;
        // Rates have under 100 bits, and watts 32.
        unchecked {
            for (uint256 i; i < fines.count; ++i) {
                uint256 slot = fines.slots[i];
                int256 rate = fines.rates[i];
                int256 errorW = watts.read(slot) - baseline.read(slot);
                if (errorW * rate > 0) along += uint256(errorW * rate);
                else against += Math.min(SignedMath.abs(errorW), connectionW) * SignedMath.abs(rate);
            }
        }
    }

    /// @notice The most that estimated slots can hide. In each, the member is taken to have strayed as
    /// far as its connection allows, at the slot's dearest rate, the local price and twice the penalty.
    /// If that could move the peak, the peak's price is added.
    /// @param sheet The day's rates.
    /// @param day The day.
    /// @param record The member's day, with some slots estimated.
    /// @param connectionW Its connection.
    /// @return amount The amount.
    function hidden(
        Sheet memory sheet,
        Summary memory day,
        Record calldata record,
        uint32 connectionW
    ) internal pure returns (uint256 amount) {
        uint256 surcharge = uint256(Rates.toRate(day.terms.localPrice) + 2 * Rates.toRate(day.terms.penaltyPrice));
        uint256 furthestW;
        bool canMovePeak;
        for (uint256 i; i < sheet.slots.length; ++i) {
            Slot memory slot = sheet.slots[i];
            uint256 strayW = connectionW + _furtherFromZero(record, i);
            // A rate that moves also moves what is left over of the community's error, of which each has a share.
            strayW += SignedMath.abs(slot.netW - slot.planW) / day.progress.members;
            furthestW = Math.max(furthestW, strayW);
            if (record.estimated[i] == 0) continue;
            amount += strayW * (_dearest(sheet, i, int256(strayW)) + surcharge);
            if (Rates.isAtPeak(sheet, slot.netW + int256(strayW))) canMovePeak = true;
        }
        // A hidden peak can both add the member's power in one slot, and take away what it earned in another.
        if (canMovePeak) amount += 2 * furthestW * uint256(Rates.peakRate(day));
        amount += uint256(sheet.unpaidLocal);
    }

    function _furtherFromZero(Record calldata record, uint256 slot) private pure returns (uint256) {
        return Math.max(SignedMath.abs(record.watts.read(slot)), SignedMath.abs(record.baseline.read(slot)));
    }

    /// @dev Bounds the size of a rate in a slot, if the total is up to strayW higher. It counts both the import
    /// and the export rate, because a hidden error can turn the one into the other.
    function _dearest(Sheet memory sheet, uint256 i, int256 strayW) private pure returns (uint256) {
        Slot memory slot = sheet.slots[i];
        uint256 linear = SignedMath.abs(slot.importRate) + SignedMath.abs(slot.exportRate);
        uint256 quadratic = uint256(2 * slot.quadratic * (SignedMath.max(slot.netW, 0) + strayW));
        uint256 buy = SignedMath.abs(sheet.buy[i] + sheet.onBaseline[i]);
        uint256 sell = SignedMath.abs(sheet.sell[i] + sheet.onBaseline[i]);
        return Math.max(linear + quadratic, Math.max(buy, sell));
    }
}
