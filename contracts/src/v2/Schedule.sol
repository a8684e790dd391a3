// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {SignedMath} from "@openzeppelin/contracts/utils/math/SignedMath.sol";
import {Packed} from "../Packed.sol";
import {Registry} from "./Registry.sol";
import {Frame, Limits, OutOfPhase, Phase, Progress, Summary, Terms, TooEarly, WHOLE_SHARE} from "./Types.sol";

/// @title The days' terms and their clock
/// @author The Gridmoot authors
/// @notice The operator schedules a day, and a member opens it. It binds nobody before that, and
/// opens only within the limits.
abstract contract Schedule {
    using Packed for bytes;

    struct Day {
        Summary summary;
        uint64 dearestPrice; // of the tariff
        uint64 dearestQuadratic;
        bytes32 agreed; // the hash of the total that the rounds ended on
        bytes plan;
        bytes band; // empty unless the operator has widened it
        mapping(uint32 member => bytes32 hash) baselines;
        mapping(uint32 member => bool) barred;
        mapping(bytes32 prices => uint32 members) votes;
    }

    uint256 private constant MAX_SLOTS = 300;
    uint256 private constant TARIFF_SLOT_BYTES = 24;
    /// @dev Some zones put their clocks back by two hours.
    uint256 private constant LONGEST_DAY = 26 hours;

    /// @notice The members.
    Registry public immutable REGISTRY;
    /// @notice The days that have been opened, in that order.
    uint32[] public opened;

    mapping(uint32 day => Day) internal schedules;

    /// @notice The operator has fixed a day's terms.
    /// @param day The day.
    /// @param terms Its clock and rules.
    /// @param tariff The grid's prices.
    /// @param guidance The protocol, and the prices to plan with.
    event Scheduled(uint32 indexed day, Terms terms, bytes tariff, bytes guidance);
    /// @notice A day's rounds begin.
    /// @param day The day.
    /// @param roster The registry's edition.
    /// @param collector The member that collects.
    /// @param frame What the opening has fixed.
    /// @param limits The limits that hold for the day.
    event Opened(uint32 indexed day, uint32 roster, uint32 collector, Frame frame, Limits limits);

    error NotTheOperator();
    error BadTerms();
    error BeyondLimits();

    /// @notice Binds the contract to its members.
    /// @param registry The members.
    constructor(Registry registry) {
        REGISTRY = registry;
    }

    /// @notice Fixes a day's terms. The operator can change them until the day opens.
    /// @param day The day.
    /// @param terms Its clock and rules.
    /// @param tariff Three int64 for each slot: see Packed.prices.
    /// @param guidance The protocol, and the prices to plan with.
    function schedule(uint32 day, Terms calldata terms, bytes calldata tariff, bytes calldata guidance) external {
        _checkOperator();
        Day storage d = schedules[day];
        if (d.summary.progress.phase > Phase.Scheduled) revert OutOfPhase();
        if (day == 0 || !_isWellFormed(terms, tariff)) revert BadTerms();

        d.summary.terms = terms;
        d.summary.tariff = keccak256(tariff);
        d.summary.progress.phase = Phase.Scheduled;
        (d.dearestPrice, d.dearestQuadratic) = _dearest(tariff, terms.slots);
        _checkLimits(d, REGISTRY.limits());
        emit Scheduled(day, terms, tariff, guidance);
    }

    /// @notice Opens a day with the current members. The caller collects.
    /// @param day The day.
    function open(uint32 day) external {
        Day storage d = schedules[day];
        if (d.summary.progress.phase != Phase.Scheduled) revert OutOfPhase();
        // The limits may have changed since the day was scheduled.
        Limits memory limits = REGISTRY.limits();
        _checkLimits(d, limits);

        Frame memory frame = _frame(d.summary.terms, limits);
        bool endsTooLate = frame.endsAt > block.timestamp + limits.horizon;
        if (block.timestamp < d.summary.terms.opensAt || endsTooLate) revert TooEarly();
        d.summary.frame = frame;

        Progress storage progress = d.summary.progress;
        progress.phase = Phase.Rounds;
        progress.roster = REGISTRY.edition();
        progress.members = REGISTRY.count();
        progress.collector = REGISTRY.numberIn(msg.sender, progress.roster);
        progress.unsignedFallbackW = REGISTRY.totalFallbackW();
        _extend(d);
        opened.push(day);
        emit Opened(day, progress.roster, progress.collector, frame, limits);
    }

    /// @notice A day's terms and progress.
    /// @param day The day.
    /// @return Its summary.
    function summaryOf(uint32 day) external view returns (Summary memory) {
        return schedules[day].summary;
    }

    /// @notice When another member may take a day's planning over.
    /// @param day The day.
    /// @return The time.
    function deadlineOf(uint32 day) external view returns (uint256) {
        return schedules[day].summary.progress.deadline;
    }

    /// @notice The number of days that have been opened.
    /// @return The length of `opened`.
    function openedCount() external view returns (uint256) {
        return opened.length;
    }

    function _extend(Day storage d) internal {
        d.summary.progress.deadline = uint40(block.timestamp + d.summary.terms.patience);
    }

    function _checkOperator() internal view {
        if (msg.sender != REGISTRY.owner()) revert NotTheOperator();
    }

    /// @dev Whatever its own clock says, a day ends neither in the past nor too soon after the one before.
    function _frame(Terms storage terms, Limits memory limits) private view returns (Frame memory frame) {
        uint256 endsAt = terms.startsAt + (uint256(terms.slots) * terms.slotMillis) / 1000;
        endsAt = Math.max(endsAt, block.timestamp);
        if (opened.length > 0) {
            frame.previous = opened[opened.length - 1];
            endsAt = Math.max(endsAt, uint256(schedules[frame.previous].summary.frame.endsAt) + limits.daySeconds);
        }
        frame.endsAt = uint40(Math.min(endsAt, type(uint40).max));
        frame.largestW = REGISTRY.largestW();
        frame.window = limits.window;
        frame.maxPrice = limits.price;
    }

    function _checkLimits(Day storage d, Limits memory limits) private view {
        Terms storage terms = d.summary.terms;
        bool pricesFit = Math.max(d.dearestPrice, terms.localPrice) <= limits.price &&
            d.dearestQuadratic <= limits.quadratic;
        bool chargesFit = terms.penaltyPrice <= limits.penalty &&
            terms.peakPrice <= limits.peakPrice &&
            terms.fixedCharge <= limits.fixedCharge;
        bool patienceFits = terms.patience >= limits.minPatience && terms.patience <= limits.maxPatience;
        if (!pricesFit || !chargesFit || !patienceFits) revert BeyondLimits();
    }

    function _isWellFormed(Terms calldata terms, bytes calldata tariff) private pure returns (bool) {
        uint256 slots = terms.slots;
        bool hasSlots = slots > 0 && slots <= MAX_SLOTS && tariff.length == TARIFF_SLOT_BYTES * slots;
        bool isADay = terms.slotSeconds > 0 && 1 hours % terms.slotSeconds == 0 &&
            slots * terms.slotSeconds <= LONGEST_DAY;
        bool hasFines = terms.rewardShare <= WHOLE_SHARE && terms.bandW <= uint32(type(int32).max);
        return hasSlots && isADay && hasFines && terms.maxRounds > 0;
    }

    function _dearest(bytes calldata tariff, uint256 slots) private pure returns (uint64 price, uint64 quadratic) {
        for (uint256 slot; slot < slots; ++slot) {
            (int256 buy, int256 sell, int256 square) = tariff.prices(slot);
            if (square < 0) revert BadTerms();
            price = uint64(Math.max(price, Math.max(SignedMath.abs(buy), SignedMath.abs(sell))));
            quadratic = uint64(Math.max(quadratic, uint256(square)));
        }
    }
}
