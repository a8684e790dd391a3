// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";
import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {SignedMath} from "@openzeppelin/contracts/utils/math/SignedMath.sol";
import {Packed} from "../Packed.sol";
import {Planning} from "./Planning.sol";
import {Registry} from "./Registry.sol";
import {Phase, Record, Statement, Summary} from "./Types.sol";
import {Implausible, LONG_WAIT, OutOfPhase, TooEarly, WrongSignature} from "./Types.sol";

/// @title What the meters measured
/// @author The Gridmoot authors
/// @notice Sums a day's statements. Anyone can submit them, so nobody depends on a collector. One that is
/// missing or has estimated slots is provisional, and can be corrected until the day's window closes.
abstract contract Statements is EIP712 {
    using Packed for bytes;

    /// @dev Each correction has the whole day billed again, so a standing only rises, and a member gets
    /// three at most. A statement with no estimated slot is always taken.
    enum Standing {
        Unfiled,
        Missing,
        Estimated,
        Amended, // still with estimated slots
        Measured,
        Forfeited
    }

    struct Entry {
        Standing standing;
        uint24 billedIn; // the pass that billed it last, from 1
        int64 charged;
        bytes20 hash; // of the watts and their marks
    }

    struct Ledger {
        uint32 filed;
        uint32 provisional; // the members with estimated slots, until their holds are forfeited
        uint40 deadline;
        uint40 closesAt; // 0 until all have been billed once
        uint24 voidPasses; // of billing, each ended by a correction
        uint32 billed; // in the present pass
        bytes imports;
        bytes exports;
        mapping(uint32 member => Entry) entries;
    }

    /// @notice The steps of patience, from a day's latest statement, after which one is missing.
    uint256 public constant GRACE = 4;
    bytes32 private constant STATEMENT = keccak256("Statement(uint32 day,uint32 member,bytes watts,bytes estimated)");

    /// @notice The plans.
    Planning public immutable PLANNING;
    Registry private immutable MEMBERS;

    mapping(uint32 day => Ledger) internal ledgers;

    /// @notice A member's day is on record, in place of anything earlier.
    /// @param day The day.
    /// @param member The member.
    /// @param watts What it used, or its baseline.
    /// @param estimated The marks of the slots that were not measured.
    /// @param missing Whether its statement is missing.
    event Filed(uint32 indexed day, uint32 indexed member, bytes watts, bytes estimated, bool missing);

    error NotOnRecord(uint32 member);
    error NotACorrection(uint32 member);
    error TooLate();

    /// @notice Binds the contract to the plans.
    /// @param planning The plans.
    constructor(Planning planning) EIP712("Gridmoot", "2") {
        PLANNING = planning;
        MEMBERS = planning.REGISTRY();
    }

    /// @notice Puts statements on record, once the day has ended. A member that is on record is passed over.
    /// @param day The day.
    /// @param statements The statements.
    function file(uint32 day, Statement[] calldata statements) external {
        Summary memory s = PLANNING.summaryOf(day);
        Ledger storage ledger = ledgers[day];
        if (s.progress.phase != Phase.Sealed || ledger.filed == s.progress.members) revert OutOfPhase();
        if (block.timestamp < s.frame.endsAt) revert TooEarly();

        bytes memory imports = _orZeros(ledger.imports, s.terms.slots);
        bytes memory exports = _orZeros(ledger.exports, s.terms.slots);
        for (uint256 i; i < statements.length; ++i) {
            Statement calldata statement = statements[i];
            if (ledger.entries[statement.member].standing != Standing.Unfiled) continue;
            Registry.Member memory member = MEMBERS.memberIn(statement.member, s.progress.roster);
            _add(statement, member.connectionW, imports, exports);

            Standing standing = _judge(day, s, statement, member);
            ++ledger.filed;
            if (standing != Standing.Measured) ++ledger.provisional;
            if (standing != Standing.Missing) ledger.deadline = uint40(block.timestamp + GRACE * s.terms.patience);
            _keep(day, statement, standing);
        }
        ledger.imports = imports;
        ledger.exports = exports;
    }

    /// @notice Replaces a stand-in by a signed statement, or a statement by one with fewer estimated slots.
    /// Rates depend on the totals, so the whole day is then billed again.
    /// @param day The day.
    /// @param old What is on record. Its baseline is not read.
    /// @param statement What takes its place.
    function correct(uint32 day, Record calldata old, Statement calldata statement) external {
        Ledger storage ledger = ledgers[day];
        if (ledger.closesAt != 0 && block.timestamp > ledger.closesAt) revert TooLate();
        Standing before = _entryOf(day, old).standing;
        uint256 estimated = _count(statement.estimated);
        Standing standing = estimated == 0 ? Standing.Measured : Standing.Amended;
        if (estimated > 0 && before == Standing.Missing) standing = Standing.Estimated;
        bool knowsMore = before == Standing.Missing || estimated < _count(old.estimated);
        if (standing <= before || !knowsMore || old.member != statement.member) revert NotACorrection(statement.member);

        Registry.Member memory member = MEMBERS.member(statement.member);
        _checkSignature(day, statement, member.meter);
        _replace(ledger, old.watts, statement, member.connectionW);

        if (standing == Standing.Measured) --ledger.provisional;
        if (ledger.billed > 0) {
            ++ledger.voidPasses;
            ledger.billed = 0;
        }
        _keep(day, statement, standing);
    }

    /// @dev It reverts unless the record's watts and marks are those that were filed.
    function _entryOf(uint32 day, Record calldata record) internal view returns (Entry storage entry) {
        entry = ledgers[day].entries[record.member];
        if (entry.hash != _hash(record.watts, record.estimated)) revert NotOnRecord(record.member);
    }

    /// @dev A member that has signed no baseline has its fallback in every slot.
    function _checkBaseline(uint32 day, uint32 member, bytes calldata watts, uint256 slots) internal view {
        bytes32 hash = PLANNING.baselineOf(day, member);
        if (hash == 0) {
            bytes memory flat = new bytes(Packed.WIDTH * slots);
            int32 fallbackW = MEMBERS.member(member).fallbackW;
            for (uint256 slot; slot < slots; ++slot) flat.add(slot, fallbackW);
            hash = keccak256(flat);
        }
        if (keccak256(watts) != hash) revert NotOnRecord(member);
    }

    function _keep(uint32 day, Statement calldata statement, Standing standing) private {
        Entry storage entry = ledgers[day].entries[statement.member];
        entry.standing = standing;
        entry.hash = _hash(statement.watts, statement.estimated);
        emit Filed(day, statement.member, statement.watts, statement.estimated, standing == Standing.Missing);
    }

    function _replace(Ledger storage ledger, bytes calldata old, Statement calldata statement, uint32 connectionW) private {
        bytes memory imports = ledger.imports;
        bytes memory exports = ledger.exports;
        for (uint256 slot; slot < old.length / Packed.WIDTH; ++slot) {
            int256 watts = old.read(slot);
            imports.add(slot, -SignedMath.max(watts, 0));
            exports.add(slot, SignedMath.min(watts, 0));
        }
        _add(statement, connectionW, imports, exports);
        ledger.imports = imports;
        ledger.exports = exports;
    }

    /// @dev Checks a first statement, or that a stand-in is due and is the member's baseline.
    function _judge(
        uint32 day,
        Summary memory s,
        Statement calldata statement,
        Registry.Member memory member
    ) private view returns (Standing) {
        uint256 estimated = _count(statement.estimated);
        if (statement.signature.length > 0) {
            _checkSignature(day, statement, member.meter);
            return estimated == 0 ? Standing.Measured : Standing.Estimated;
        }

        Ledger storage ledger = ledgers[day];
        // The sealing of the plan has set the planning's deadline for the last time.
        uint256 due = Math.max(s.progress.deadline, s.frame.endsAt + GRACE * s.terms.patience);
        due = Math.max(due, ledger.deadline);
        if (2 * uint256(ledger.filed) < s.progress.members) due += LONG_WAIT * s.terms.patience;
        if (block.timestamp <= due) revert TooEarly();
        if (estimated != s.terms.slots) revert Implausible(statement.member);
        _checkBaseline(day, statement.member, statement.watts, s.terms.slots);
        return Standing.Missing;
    }

    function _checkSignature(uint32 day, Statement calldata statement, address meter) private view {
        bytes32 message = keccak256(
            abi.encode(STATEMENT, day, statement.member, keccak256(statement.watts), keccak256(statement.estimated))
        );
        (address signer, , ) = ECDSA.tryRecoverCalldata(_hashTypedDataV4(message), statement.signature);
        if (signer != meter) revert WrongSignature(statement.member);
    }

    function _orZeros(bytes storage sum, uint256 slots) private view returns (bytes memory) {
        if (sum.length > 0) return sum;
        return new bytes(Packed.WIDTH * slots);
    }

    function _add(Statement calldata statement, uint32 connectionW, bytes memory imports, bytes memory exports) private pure {
        uint256 marks = statement.estimated.length;
        bool isSized = statement.watts.length == imports.length && (marks == 0 || Packed.WIDTH * marks == imports.length);
        if (!isSized || !statement.watts.splitInto(connectionW, imports, exports)) revert Implausible(statement.member);
    }

    function _count(bytes calldata estimated) private pure returns (uint256 slots) {
        for (uint256 slot; slot < estimated.length; ++slot) {
            if (estimated[slot] != 0) ++slots;
        }
    }

    function _hash(bytes calldata watts, bytes calldata estimated) private pure returns (bytes20) {
        return bytes20(keccak256(abi.encode(keccak256(watts), keccak256(estimated))));
    }
}
