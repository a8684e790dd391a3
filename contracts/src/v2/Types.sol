// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

// Times are Unix seconds. Money is in 1e-6, prices are in 1e-9 per kWh or per kW of a peak, the
// quadratic price is in 1e-15 per kW²h, and shares are in 1e-4. A day is its local date, YYYYMMDD.

enum Phase {
    Unknown,
    Scheduled,
    Rounds,
    Baselines,
    Sealed
}

/// @dev How the grid's bill is shared. Rates.sol states each rule.
enum Rule {
    Daily,
    PerSlot,
    Market
}

/// @dev What members have agreed to, and the operator cannot pass.
struct Limits {
    uint64 price; // the size of the import, export and local prices per kWh
    uint64 quadratic;
    uint64 penalty;
    uint64 peakPrice;
    uint64 fixedCharge;
    uint32 daySeconds; // the least time from one day's end to the next one's
    uint32 horizon; // the most time from a day's opening to its end
    uint32 minPatience;
    uint32 maxPatience;
    uint32 window; // the time for corrections, from a day's first bills
    uint32 notice; // the time before other limits hold
}

/// @dev What the operator fixes for a day.
struct Terms {
    uint16 slots;
    uint16 slotSeconds; // as billed
    uint40 opensAt;
    uint40 startsAt;
    uint32 slotMillis; // on the clock; at 0 the day goes as fast as its members
    uint32 patience; // the seconds allowed for each step
    uint32 maxRounds;
    Rule rule;
    bool constrained; // the grid limits the total, so an agreed price may leave the tariff
    uint16 rewardShare;
    uint32 bandW; // how far the total may be from the plan without fines
    uint32 peakPeriod; // days in a row with the same number share one peak, unless it is 0
    uint64 localPrice;
    uint64 penaltyPrice;
    uint64 fixedCharge;
    uint64 peakPrice;
}

/// @dev What a day's opening fixes.
struct Frame {
    uint40 endsAt; // no statement is taken before this
    uint32 previous; // the day that was opened before
    uint32 largestW; // the largest connection
    uint32 window; // of the limits
    uint64 maxPrice; // of the limits
}

/// @dev Where a day's planning stands.
struct Progress {
    Phase phase;
    uint32 roster; // the registry's edition
    uint32 members;
    uint32 collector;
    uint32 round;
    uint32 signed;
    int32 unsignedFallbackW;
    uint40 deadline;
}

/// @dev All that the accounts need to know of a day.
struct Summary {
    Terms terms;
    Frame frame;
    Progress progress;
    bytes32 tariff; // a hash
    bytes32 prices; // the hash of the agreed prices, which are empty if none were agreed
}

/// @dev A member's plan. Its account signs it together with the prices that the rounds ended on.
struct Baseline {
    uint32 member;
    bytes watts;
    bytes signature;
}

/// @dev A day of a meter, signed by its key. estimated is empty, or has a byte for each slot, which
/// is not 0 where the meter had no reading. With no signature, the statement stands in for a missing
/// one: watts is then the member's baseline, and every slot is estimated.
struct Statement {
    uint32 member;
    bytes watts;
    bytes estimated;
    bytes signature;
}

/// @dev What is on record for a member's day. The contracts keep only its hashes.
struct Record {
    uint32 member;
    bytes baseline;
    bytes watts;
    bytes estimated;
}

// With under half of the members heard, the rest are given up only this many steps after a deadline.
uint256 constant LONG_WAIT = 50;
uint256 constant WHOLE_SHARE = 10_000;

error OutOfPhase();
error TooEarly();
error WrongSignature(uint32 member);
error Implausible(uint32 member);
