// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";
import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {Billing} from "./Billing.sol";
import {Funds} from "./Funds.sol";
import {Packed} from "./Packed.sol";
import {Planning} from "./Planning.sol";
import {Registry} from "./Registry.sol";
import {Note, Phase, Progress, Record, Statement, Terms, Transfer} from "./Types.sol";
import {Implausible, LONG_WAIT, OutOfPhase, TooEarly, WrongSignature} from "./Types.sol";

/// @title Statements and bills
/// @author The Gridmoot authors
/// @notice Settles a day in two passes, each in batches that anyone can submit: file sums the
/// meters' statements, and bill prices each member against those sums. Energy bills add up to
/// what the grid is owed, to the unit. Fines round up and rewards round down.
contract Accounting is Funds, EIP712 {
    using Packed for bytes;

    enum Standing {
        Unfiled,
        Filed,
        Missing,
        Billed
    }

    struct Entry {
        Standing standing;
        bytes31 watts;
    }

    struct Trail {
        uint8 count;
        bytes31 hash;
    }

    struct Ledger {
        uint32 filed;
        uint32 billed;
        uint40 deadline;
        int128 money; // of the energy billed so far
        int256 amount; // and its exact amount
        bytes imports;
        bytes exports;
        mapping(uint32 member => Entry) entries;
        mapping(uint32 member => Trail) transfers;
        mapping(uint32 giver => mapping(uint32 taker => uint16 slots)) covered;
    }

    struct Pricing {
        uint32 day;
        uint32 members;
        Terms terms;
        Billing.Totals totals;
        Billing.Rates rates;
    }

    /// @notice The steps of patience, from a day's latest statement, after which one is missing.
    uint256 public constant GRACE = 4;
    /// @notice The most notes for one member and day. It keeps a record within one transaction.
    uint256 public constant MAX_TRANSFERS = 64;
    int256 private constant WHOLE = 10_000;
    bytes32 private constant STATEMENT = keccak256("Statement(uint32 day,uint32 member,bytes watts,bytes32 notes)");
    bytes32 private constant NOTE = keccak256("Note(uint32 day,uint32 giver,uint32 taker,bytes watts)");

    /// @notice The plans.
    Planning public immutable PLANNING;
    /// @notice Whether all of a day's members have been billed.
    mapping(uint32 day => bool) public settled;

    uint256 private firstUnsettled; // in the order of opening
    mapping(uint32 day => Ledger) private ledgers;

    /// @notice A member's day is on record.
    /// @param day The day.
    /// @param member The member.
    /// @param watts What it used, or its baseline.
    /// @param missing Whether its statement is missing.
    event Filed(uint32 indexed day, uint32 indexed member, bytes watts, bool missing);
    /// @notice Baseline has moved between two members.
    /// @param day The day.
    /// @param giver Whose baseline falls.
    /// @param taker Whose baseline rises.
    /// @param from The first slot that was not on record before.
    /// @param watts The note.
    event Covered(uint32 indexed day, uint32 giver, uint32 taker, uint16 from, bytes watts);
    /// @notice A member has been charged energy + penalty − reward.
    /// @param day The day.
    /// @param member The member.
    /// @param energy For its energy and its part of the fixed charge.
    /// @param penalty For its errors, or for a missing statement.
    /// @param reward For leaning against the community's error.
    event Billed(uint32 indexed day, uint32 indexed member, int256 energy, int256 penalty, int256 reward);
    /// @notice A day is settled.
    /// @param day The day.
    /// @param owed What the community owed the grid, which is the sum of the energy bills.
    event Settled(uint32 indexed day, int256 owed);

    error NotOnRecord(uint32 member);
    error WrongTariff();

    /// @notice Binds the contract to the plans.
    /// @param planning The plans.
    /// @param reserve What each member must keep in its balance.
    constructor(Planning planning, uint256 reserve) Funds(planning.REGISTRY(), reserve) EIP712("Gridmoot", "1") {
        PLANNING = planning;
    }

    /// @notice Puts statements on record, once the day has ended. A member's first one stands.
    /// @param day The day.
    /// @param statements The statements.
    function file(uint32 day, Statement[] calldata statements) external {
        (Terms memory t, Progress memory p, ) = PLANNING.dayOf(day);
        Ledger storage ledger = ledgers[day];
        if (p.phase != Phase.Sealed || ledger.filed == p.members) revert OutOfPhase();
        if (block.timestamp < _end(t)) revert TooEarly();
        (bytes memory imports, bytes memory exports) = (ledger.imports, ledger.exports);
        if (ledger.filed == 0) (imports, exports) = (new bytes(Packed.WIDTH * t.slots), new bytes(Packed.WIDTH * t.slots));
        for (uint256 i; i < statements.length; ++i) {
            Statement calldata s = statements[i];
            Registry.Member memory m = REGISTRY.memberIn(s.member, p.roster);
            if (ledger.entries[s.member].standing != Standing.Unfiled) continue;
            _add(s, m.connectionW, imports, exports);
            _file(day, s, m.meter, t, p);
        }
        (ledger.imports, ledger.exports) = (imports, exports);
    }

    /// @notice Bills members, once all are on record. One that has been billed is passed over.
    /// @param day The day.
    /// @param tariff The day's tariff.
    /// @param records What the logs hold for each member.
    function bill(uint32 day, bytes calldata tariff, Record[] calldata records) external {
        (Terms memory t, Progress memory p, bytes32 tariffHash) = PLANNING.dayOf(day);
        Ledger storage ledger = ledgers[day];
        if (p.phase != Phase.Sealed || ledger.filed < p.members || settled[day]) revert OutOfPhase();
        if (keccak256(tariff) != tariffHash) revert WrongTariff();
        Billing.Totals memory totals = Billing.Totals(ledger.imports, ledger.exports, "", "");
        (totals.plan, totals.band) = PLANNING.packedPlan(day);
        Pricing memory pricing = Pricing(day, p.members, t, totals, Billing.rates(t, tariff, totals));
        for (uint256 i; i < records.length; ++i) _bill(pricing, tariff, records[i]);
        if (ledger.billed < p.members) return;
        settled[day] = true;
        emit Settled(day, ledger.money);
        advance(8);
    }

    /// @notice Moves past settled days, which frees the reserves of members that have left.
    /// bill does this by itself, unless many days were settled out of order.
    /// @param most The most days to move.
    function advance(uint256 most) public {
        uint256 end = Math.min(PLANNING.openedCount(), firstUnsettled + most);
        while (firstUnsettled < end && settled[PLANNING.opened(firstUnsettled)]) ++firstUnsettled;
    }

    function _file(uint32 day, Statement calldata s, address meter, Terms memory t, Progress memory p) private {
        Ledger storage ledger = ledgers[day];
        bool missing = s.signature.length == 0;
        if (missing) {
            uint256 due = Math.max(Math.max(ledger.deadline, p.deadline), _end(t) + GRACE * t.patience);
            if (2 * ledger.filed < p.members) due += LONG_WAIT * t.patience;
            if (block.timestamp <= due) revert TooEarly();
            _checkBaseline(day, s.member, s.watts, t.slots);
        } else {
            _verify(day, s, meter, p.roster);
            ledger.deadline = uint40(block.timestamp + GRACE * t.patience);
        }
        ledger.entries[s.member] = Entry(missing ? Standing.Missing : Standing.Filed, bytes31(keccak256(s.watts)));
        ++ledger.filed;
        emit Filed(day, s.member, s.watts, missing);
    }

    function _bill(Pricing memory p, bytes calldata tariff, Record calldata r) private {
        Entry storage entry = ledgers[p.day].entries[r.member];
        Standing standing = entry.standing;
        if (standing == Standing.Billed) return;
        if (standing == Standing.Unfiled || entry.watts != bytes31(keccak256(r.watts))) revert NotOnRecord(r.member);
        entry.standing = Standing.Billed;
        uint32 connectionW = REGISTRY.member(r.member).connectionW;
        int256[] memory taken = _taken(p.day, r, p.terms.slots);
        (int256 energy, int256 along, int256 against) = Billing.price(p.rates, r.watts, r.baseline, taken, connectionW);
        if (standing == Standing.Missing) {
            along += Billing.forfeit(p.terms, tariff, p.totals, r.baseline, connectionW);
            against = 0;
        }
        _post(p, r.member, energy, along, against);
    }

    function _post(Pricing memory p, uint32 member, int256 energy, int256 along, int256 against) private {
        Ledger storage ledger = ledgers[p.day];
        int256 length = int256(uint256(p.terms.slotSeconds));
        int256 fixedAmount = int256(uint256(p.terms.fixedCharge)) * Billing.PER_MONEY;
        // Rounding the running total, not each bill, makes the bills add up.
        ledger.amount += energy * length + fixedAmount / int256(uint256(p.members));
        if (++ledger.billed == p.members) ledger.amount = p.rates.owed * length + fixedAmount;
        energy = Billing.nearest(ledger.amount) - ledger.money;
        ledger.money += int128(energy);
        int256 penalty = int256(Math.ceilDiv(uint256(along * length), uint256(Billing.PER_MONEY)));
        int256 reward = (against * length * int256(uint256(p.terms.rewardShare))) / (WHOLE * Billing.PER_MONEY);
        emit Billed(p.day, member, energy, penalty, reward);
        _charge(member, energy + penalty - reward);
    }

    function _canBeBilled(uint32 member) internal view override returns (bool) {
        uint32 left = REGISTRY.member(member).left;
        if (left == 0 || firstUnsettled == PLANNING.openedCount()) return left == 0;
        (, Progress memory p, ) = PLANNING.dayOf(PLANNING.opened(firstUnsettled));
        return p.roster < left;
    }

    /// @dev The meter signs over the notes too, so nobody can file a statement without them.
    function _verify(uint32 day, Statement calldata s, address meter, uint32 roster) private {
        bytes32 notes;
        for (uint256 i; i < s.notes.length; ++i) {
            Note calldata n = s.notes[i];
            if (n.watts.length > s.watts.length || n.watts.length % Packed.WIDTH != 0) revert Implausible(s.member);
            if ((n.giver == s.member) == (n.taker == s.member)) revert Implausible(s.member);
            for (uint256 k; k < i; ++k) {
                if (s.notes[k].giver == n.giver && s.notes[k].taker == n.taker) revert Implausible(s.member);
            }
            bytes32 hash = keccak256(abi.encode(NOTE, day, n.giver, n.taker, keccak256(n.watts)));
            notes = keccak256(abi.encode(notes, hash));
            _cover(day, n, hash, roster);
        }
        _checkSigner(keccak256(abi.encode(STATEMENT, day, s.member, keccak256(s.watts), notes)), s.signature, meter, s.member);
    }

    /// @dev A longer note between the same two adds only its new slots.
    function _cover(uint32 day, Note calldata n, bytes32 hash, uint32 roster) private {
        Ledger storage ledger = ledgers[day];
        (uint16 from, uint16 slots) = (ledger.covered[n.giver][n.taker], uint16(n.watts.length / Packed.WIDTH));
        (Trail storage given, Trail storage taken) = (ledger.transfers[n.giver], ledger.transfers[n.taker]);
        if (slots <= from || Math.max(given.count, taken.count) == MAX_TRANSFERS) return;
        _checkSigner(hash, n.giverSignature, REGISTRY.memberIn(n.giver, roster).account, n.giver);
        _checkSigner(hash, n.takerSignature, REGISTRY.memberIn(n.taker, roster).account, n.taker);
        ledger.covered[n.giver][n.taker] = slots;
        (given.count, given.hash) = (given.count + 1, _link(given.hash, false, from, n.watts));
        (taken.count, taken.hash) = (taken.count + 1, _link(taken.hash, true, from, n.watts));
        emit Covered(day, n.giver, n.taker, from, n.watts);
    }

    function _checkSigner(bytes32 hash, bytes calldata signature, address account, uint32 member) private view {
        (address signer, , ) = ECDSA.tryRecoverCalldata(_hashTypedDataV4(hash), signature);
        if (signer != account) revert WrongSignature(member);
    }

    function _checkBaseline(uint32 day, uint32 member, bytes calldata watts, uint256 slots) private view {
        bytes32 hash = PLANNING.baselineOf(day, member);
        if (hash == 0) {
            bytes memory flat = new bytes(Packed.WIDTH * slots);
            int32 fallbackW = REGISTRY.member(member).fallbackW;
            for (uint256 slot; slot < slots; ++slot) flat.add(slot, fallbackW);
            hash = keccak256(flat);
        }
        if (keccak256(watts) != hash) revert NotOnRecord(member);
    }

    function _taken(uint32 day, Record calldata r, uint256 slots) private view returns (int256[] memory watts) {
        _checkBaseline(day, r.member, r.baseline, slots);
        watts = new int256[](slots);
        bytes31 hash;
        for (uint256 i; i < r.transfers.length; ++i) {
            Transfer calldata x = r.transfers[i];
            (bytes calldata moved, int256 sign) = (x.watts, x.taken ? int256(1) : -1);
            hash = _link(hash, x.taken, x.from, moved);
            for (uint256 slot = x.from; slot < moved.length / Packed.WIDTH; ++slot) watts[slot] += sign * moved.read(slot);
        }
        if (hash != ledgers[day].transfers[r.member].hash) revert NotOnRecord(r.member);
    }

    function _link(bytes31 trail, bool taken, uint16 from, bytes calldata watts) private pure returns (bytes31) {
        return bytes31(keccak256(abi.encode(trail, taken, from, keccak256(watts))));
    }

    function _end(Terms memory t) private pure returns (uint256) {
        return t.startsAt + (uint256(t.slots) * t.slotMillis) / 1000;
    }

    function _add(Statement calldata s, uint32 connectionW, bytes memory imports, bytes memory exports) private pure {
        if (s.watts.length != imports.length || !s.watts.splitInto(connectionW, imports, exports)) {
            revert Implausible(s.member);
        }
    }
}
