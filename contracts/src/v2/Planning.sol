// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";
import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";
import {Packed} from "../Packed.sol";
import {Registry} from "./Registry.sol";
import {Schedule} from "./Schedule.sol";
import {Baseline, Phase, Progress, Summary, Terms} from "./Types.sol";
import {Implausible, LONG_WAIT, OutOfPhase, TooEarly, WrongSignature} from "./Types.sol";

/// @title The day-ahead plan
/// @author The Gridmoot authors
/// @notice Orders a day's rounds and sums the members' signed baselines. Rounds are opaque here:
/// members check them, and challenge a collector that lies. So nothing that a collector records moves
/// money. Prices count only if more than half of the members have signed them.
/// A deadline never ends anything by itself; it lets somebody else act.
contract Planning is Schedule, EIP712 {
    using Packed for bytes;

    uint256 private constant PRICE_BYTES = 8;
    /// @dev Stands for the agreed total when the rounds run out. No plan has this hash.
    bytes32 private constant NOTHING_AGREED = bytes32(uint256(1));
    bytes32 private constant BASELINE = keccak256("Baseline(uint32 day,uint32 member,bytes watts,bytes prices)");

    /// @notice A round is closed.
    /// @param day The day.
    /// @param round Its number, from 0.
    /// @param sum The sum of the members' reports.
    /// @param root The root of their Merkle-sum tree.
    /// @param signal What opens the next round, with its price.
    /// @param agreed The hash of the agreed total after the last round, else 0.
    event Recorded(uint32 indexed day, uint32 round, bytes sum, bytes32 root, bytes signal, bytes32 agreed);
    /// @notice Another member collects, from a round on. Later rounds are void.
    /// @param day The day.
    /// @param collector The new collector.
    /// @param round The round that is open now.
    /// @param challenged Whether the last one was challenged, or only late.
    event Replaced(uint32 indexed day, uint32 collector, uint32 round, bool challenged);
    /// @notice A member is bound to a baseline.
    /// @param day The day.
    /// @param member The member.
    /// @param watts Its baseline.
    event Signed(uint32 indexed day, uint32 indexed member, bytes watts);
    /// @notice More than half of the members have signed the same prices.
    /// @param day The day.
    /// @param prices An int64 for each slot, or nothing.
    event Priced(uint32 indexed day, bytes prices);
    /// @notice A day's plan is final.
    /// @param day The day.
    /// @param plan The sum of all baselines, fallbacks included.
    /// @param band How far the total may be from it without fines.
    /// @param mismatch Whether it differs from the total that the rounds agreed on.
    event Sealed(uint32 indexed day, bytes plan, bytes band, bool mismatch);

    error NotTheCollector();
    error WrongRound();
    error Barred();

    /// @notice Binds the contract to its members.
    /// @param registry The members.
    constructor(Registry registry) Schedule(registry) EIP712("Gridmoot", "2") {}

    /// @notice Widens a day's band slot by slot. The operator can do so once, before the day is sealed.
    /// It gives up fines by that. Nothing that a member declares moves the band.
    /// @param day The day.
    /// @param band A profile that is nowhere under the terms' bandW.
    function widen(uint32 day, bytes calldata band) external {
        _checkOperator();
        Day storage d = schedules[day];
        if (!_isPlanning(d) || d.band.length > 0) revert OutOfPhase();
        Terms memory terms = d.summary.terms;
        if (band.length != Packed.WIDTH * terms.slots) revert BadTerms();
        for (uint256 slot; slot < terms.slots; ++slot) {
            if (band.read(slot) < int256(uint256(terms.bandW))) revert BadTerms();
        }
        d.band = band;
    }

    /// @notice Closes a round. Only the collector can.
    /// @param day The day.
    /// @param round The round that is open.
    /// @param sum The sum of the members' reports.
    /// @param root The root of their Merkle-sum tree.
    /// @param signal What opens the next round.
    /// @param agreed The hash of the agreed total to end the rounds, else 0.
    function record(
        uint32 day,
        uint32 round,
        bytes calldata sum,
        bytes32 root,
        bytes calldata signal,
        bytes32 agreed
    ) external {
        Day storage d = schedules[day];
        Progress storage progress = d.summary.progress;
        if (progress.phase != Phase.Rounds) revert OutOfPhase();
        if (_caller(progress) != progress.collector) revert NotTheCollector();
        if (round != progress.round) revert WrongRound();

        ++progress.round;
        if (agreed == 0 && progress.round == d.summary.terms.maxRounds) agreed = NOTHING_AGREED;
        if (agreed != 0) {
            d.agreed = agreed;
            progress.phase = Phase.Baselines;
        }
        _extend(d);
        emit Recorded(day, round, sum, root, signal, agreed);
    }

    /// @notice Makes the caller the collector, when the last one is late. A barred member may do this
    /// too, or a day could be left with nobody.
    /// @param day The day.
    function takeOver(uint32 day) external {
        Day storage d = schedules[day];
        Progress storage progress = d.summary.progress;
        if (progress.phase != Phase.Rounds) revert OutOfPhase();
        if (block.timestamp <= progress.deadline) revert TooEarly();
        uint32 caller = _caller(progress);
        if (caller == progress.collector) revert Barred();
        progress.collector = caller;
        _extend(d);
        emit Replaced(day, caller, progress.round, false);
    }

    /// @notice Voids the rounds from one on, and makes the caller the collector. Both it and the last one
    /// are barred from challenging after that, so no member can hold the rounds up twice. Even the end of
    /// the rounds can be challenged, until most members have signed.
    /// @param day The day.
    /// @param collector The collector that the caller accuses.
    /// @param round The first void round.
    function challenge(uint32 day, uint32 collector, uint32 round) external {
        Day storage d = schedules[day];
        Progress storage progress = d.summary.progress;
        if (!_isPlanning(d) || _isMajority(progress.signed, progress)) revert OutOfPhase();
        if (collector != progress.collector) revert NotTheCollector();
        if (round >= progress.round) revert WrongRound();
        uint32 caller = _caller(progress);
        if (d.barred[caller] || caller == collector) revert Barred();

        d.barred[collector] = true;
        d.barred[caller] = true;
        progress.phase = Phase.Rounds;
        progress.round = round;
        progress.collector = caller;
        _extend(d);
        emit Replaced(day, caller, round, true);
    }

    /// @notice Binds members to their baselines. Anyone can submit them, and a member's first one
    /// stands. The last one seals the day.
    /// @param day The day.
    /// @param prices What each of these members has signed with its baseline: an int64 for each slot, or nothing.
    /// @param baselines The signed baselines.
    function commit(uint32 day, bytes calldata prices, Baseline[] calldata baselines) external {
        Day storage d = schedules[day];
        Progress memory progress = d.summary.progress;
        if (progress.phase != Phase.Baselines) revert OutOfPhase();
        if (prices.length != 0 && prices.length != PRICE_BYTES * d.summary.terms.slots) revert Implausible(0);

        bytes memory sum = _sum(d);
        bytes32 pricesHash = keccak256(prices);
        uint32 added;
        for (uint256 i; i < baselines.length; ++i) {
            Baseline calldata baseline = baselines[i];
            if (d.baselines[baseline.member] != 0) continue;
            Registry.Member memory member = REGISTRY.memberIn(baseline.member, progress.roster);
            _accept(day, baseline, pricesHash, member.account);
            bytes calldata watts = baseline.watts;
            if (watts.length != sum.length || !watts.addTo(member.connectionW, sum)) revert Implausible(baseline.member);
            progress.unsignedFallbackW -= member.fallbackW;
            ++added;
        }
        if (added == 0) return;

        progress.signed += added;
        d.summary.progress = progress;
        _vote(day, prices, added);
        _extend(d);
        if (progress.signed == progress.members) _seal(day, sum);
        else d.plan = sum;
    }

    /// @notice Seals a day without the members that have not signed, who get their fallback. Anyone can,
    /// after the baselines' deadline. A day whose rounds never end can be sealed a window after its end.
    /// @param day The day.
    function seal(uint32 day) external {
        Day storage d = schedules[day];
        if (!_isPlanning(d)) revert OutOfPhase();
        Summary memory s = d.summary;

        uint256 due = s.progress.deadline;
        if (2 * uint256(s.progress.signed) < s.progress.members) due += LONG_WAIT * s.terms.patience;
        bool baselinesAreLate = s.progress.phase == Phase.Baselines && block.timestamp > due;
        bool dayIsOverdue = block.timestamp > uint256(s.frame.endsAt) + s.frame.window;
        if (!baselinesAreLate && !dayIsOverdue) revert TooEarly();
        _seal(day, _sum(d));
    }

    /// @notice The hash of a member's signed baseline.
    /// @param day The day.
    /// @param member The member.
    /// @return The hash, or 0 if it has signed none.
    function baselineOf(uint32 day, uint32 member) external view returns (bytes32) {
        return schedules[day].baselines[member];
    }

    /// @notice A sealed day's plan.
    /// @param day The day.
    /// @return watts The community's power in each slot.
    function plan(uint32 day) external view returns (int32[] memory watts) {
        (bytes memory packed, ) = packedPlan(day);
        watts = new int32[](packed.length / Packed.WIDTH);
        for (uint256 slot; slot < watts.length; ++slot) watts[slot] = int32(packed.get(slot));
    }

    /// @notice One slot of a sealed day, as in version 1, whose Monitoring calls it. It reverts for anyone
    /// but the day's members.
    /// @param day The day.
    /// @param slot The slot.
    /// @param account The member's account.
    /// @return watts The community's planned power.
    /// @return band How far from it the total may be.
    /// @return end When the slot ends.
    /// @return member The member's number.
    function slotOf(
        uint32 day,
        uint256 slot,
        address account
    ) external view returns (int32 watts, int32 band, uint256 end, uint32 member) {
        Day storage d = schedules[day];
        Terms storage terms = d.summary.terms;
        if (d.summary.progress.phase != Phase.Sealed || slot >= terms.slots) revert OutOfPhase();
        watts = _stored(d.plan, slot);
        band = d.band.length > 0 ? _stored(d.band, slot) : int32(terms.bandW);
        end = terms.startsAt + ((slot + 1) * terms.slotMillis) / 1000;
        member = REGISTRY.numberIn(account, d.summary.progress.roster);
    }

    /// @notice A sealed day's plan and band, packed.
    /// @param day The day.
    /// @return The plan.
    /// @return The band.
    function packedPlan(uint32 day) public view returns (bytes memory, bytes memory) {
        Day storage d = schedules[day];
        if (d.summary.progress.phase != Phase.Sealed) revert OutOfPhase();
        return (d.plan, _band(d));
    }

    function _accept(uint32 day, Baseline calldata baseline, bytes32 pricesHash, address account) private {
        bytes32 wattsHash = keccak256(baseline.watts);
        bytes32 message = keccak256(abi.encode(BASELINE, day, baseline.member, wattsHash, pricesHash));
        (address signer, , ) = ECDSA.tryRecoverCalldata(_hashTypedDataV4(message), baseline.signature);
        if (signer != account) revert WrongSignature(baseline.member);
        schedules[day].baselines[baseline.member] = wattsHash;
        emit Signed(day, baseline.member, baseline.watts);
    }

    /// @dev The prices are logged whole, because billing needs them again.
    function _vote(uint32 day, bytes calldata prices, uint32 votes) private {
        Day storage d = schedules[day];
        if (d.summary.prices != 0) return;
        bytes32 hash = keccak256(prices);
        d.votes[hash] += votes;
        if (!_isMajority(d.votes[hash], d.summary.progress)) return;
        d.summary.prices = hash;
        emit Priced(day, prices);
    }

    function _seal(uint32 day, bytes memory sum) private {
        Day storage d = schedules[day];
        int32 fallbackW = d.summary.progress.unsignedFallbackW;
        uint256 slots = d.summary.terms.slots;
        for (uint256 slot; slot < slots; ++slot) sum.add(slot, fallbackW);

        d.plan = sum;
        d.summary.progress.phase = Phase.Sealed;
        if (d.summary.prices == 0) d.summary.prices = keccak256("");
        _extend(d);
        emit Sealed(day, sum, _band(d), keccak256(sum) != d.agreed);
    }

    function _caller(Progress storage progress) private view returns (uint32) {
        return REGISTRY.numberIn(msg.sender, progress.roster);
    }

    function _isPlanning(Day storage d) private view returns (bool) {
        Phase phase = d.summary.progress.phase;
        return phase == Phase.Rounds || phase == Phase.Baselines;
    }

    function _isMajority(uint256 members, Progress storage progress) private view returns (bool) {
        return 2 * members > progress.members;
    }

    function _sum(Day storage d) private view returns (bytes memory) {
        if (d.plan.length > 0) return d.plan;
        return new bytes(Packed.WIDTH * d.summary.terms.slots);
    }

    function _band(Day storage d) private view returns (bytes memory band) {
        if (d.band.length > 0) return d.band;
        Terms memory terms = d.summary.terms;
        band = new bytes(Packed.WIDTH * terms.slots);
        for (uint256 slot; slot < terms.slots; ++slot) band.add(slot, int32(terms.bandW));
    }

    /// @dev Reads one slot, and not the whole profile, from storage.
    function _stored(bytes storage profile, uint256 slot) private view returns (int32) {
        uint256 first = slot * Packed.WIDTH;
        bytes memory watts = bytes.concat(profile[first], profile[first + 1], profile[first + 2], profile[first + 3]);
        return int32(uint32(bytes4(watts)));
    }
}
