// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

enum Phase {
    Unknown,
    Scheduled,
    Rounds,
    Baselines,
    Sealed
}

/// @dev What the operator fixes for a day. Times are Unix seconds, prices 1e-9 per kWh, money
/// 1e-6, and shares 1e-4. A slot takes slotMillis on the clock; at 0 there is no clock, and the
/// day goes as fast as its members. patience is the seconds allowed for each step.
struct Terms {
    uint16 slots;
    uint16 slotSeconds;
    uint40 opensAt;
    uint40 startsAt;
    uint32 slotMillis;
    uint32 patience;
    uint32 maxRounds;
    bool perSlot;
    uint16 rewardShare;
    uint16 bandShare;
    uint32 bandSigmas;
    uint64 localPrice;
    uint64 penaltyPrice;
    uint64 fixedCharge;
}

/// @dev Where a day's planning stands. roster is the registry's edition.
struct Progress {
    Phase phase;
    uint8 challenges;
    uint32 roster;
    uint32 members;
    uint32 collector;
    uint32 round;
    uint32 signed;
    int32 unsignedFallbackW;
    uint40 deadline;
}

/// @dev A member's plan, and the standard deviation that it declares for each slot.
struct Baseline {
    uint32 member;
    bytes watts;
    bytes spread;
    bytes signature;
}

/// @dev Baseline that moves from giver to taker, signed by both. It holds the slots so far.
struct Note {
    uint32 giver;
    uint32 taker;
    bytes watts;
    bytes giverSignature;
    bytes takerSignature;
}

/// @dev A day of a meter, signed by its key, with the member's notes. With no signature it stands
/// in for a missing statement, and watts is the member's baseline.
struct Statement {
    uint32 member;
    bytes watts;
    Note[] notes;
    bytes signature;
}

/// @dev The part of a note, from a slot on, that was applied to one of its two members.
struct Transfer {
    bool taken;
    uint16 from;
    bytes watts;
}

/// @dev What is on record for a member's day. The contracts keep only its hashes.
struct Record {
    uint32 member;
    bytes baseline;
    bytes watts;
    Transfer[] transfers;
}

// With under half of the members heard, the rest are given up only this many steps after a deadline.
uint256 constant LONG_WAIT = 50;

error OutOfPhase();
error TooEarly();
error WrongSignature(uint32 member);
error Implausible(uint32 member);
