// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IERC20Metadata} from "@openzeppelin/contracts/token/ERC20/extensions/IERC20Metadata.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {SignedMath} from "@openzeppelin/contracts/utils/math/SignedMath.sol";
import {Charges, Fines} from "./Charges.sol";
import {Funds} from "./Funds.sol";
import {Planning} from "./Planning.sol";
import {Rates, Sheet, Slot} from "./Rates.sol";
import {Registry} from "./Registry.sol";
import {Statements} from "./Statements.sol";
import {OutOfPhase, Phase, Record, Rule, Summary, TooEarly, WHOLE_SHARE} from "./Types.sol";

/// @title Bills
/// @author The Gridmoot authors
/// @notice Bills a day in batches that anyone can submit, and again after each correction. Energy bills
/// add up to what the grid is owed, to the unit. Fines and holds round up, and rewards down. A day never
/// costs a member more than its dailyLoss, hold included: the operator bears the rest.
contract Accounting is Statements, Funds {
    /// @dev A member is charged energy + penalty − reward − waived. held is kept back until its
    /// estimated slots are corrected, and forfeited if they never are.
    struct Bill {
        int256 energy;
        int256 penalty;
        int256 reward;
        int256 waived;
        int256 held;
    }

    struct Book {
        int256 running; // the amount of energy that the present pass has billed, times a slot's seconds
        uint128 takings; // what members have been charged, which a correction could take back
        uint32 earlier; // the day before, if it is of the same peak period
        int32 paidPeakW; // by the period's earlier days
        int32 riseW; // of the peak above that, which this day pays for
        bool isFinal;
        mapping(uint32 member => uint256 money) holds;
    }

    /// @dev What a batch of bills shares. The last three fields are stored when it ends.
    struct Batch {
        uint32 day;
        uint24 pass;
        Summary summary;
        Sheet sheet;
        Fines fines;
        uint32 billed;
        int256 running;
        uint256 takings;
    }

    /// @dev An amount times a slot's seconds, over this, is money.
    int256 private constant PER_MONEY = 3600 * 1e15;
    /// @dev More than a day's end usually has to pass over.
    uint32 private constant DAYS_TO_ADVANCE = 32;
    /// @dev Bounds the gas of adding up a period's peak.
    uint256 private constant LONGEST_PERIOD_DAYS = 366;

    uint256 private firstOpen; // the place, in the order of opening, of the first day that is not final
    mapping(uint32 day => Book) private books;

    /// @notice A member has been billed, in place of any earlier bill for the day.
    /// @param day The day.
    /// @param member The member.
    /// @param bill The bill.
    event Billed(uint32 indexed day, uint32 indexed member, Bill bill);
    /// @notice All of a day's members have been billed by what is on record.
    /// @param day The day.
    /// @param owed What the community owed the grid, which is the sum of the energy bills.
    /// @param paidPeakW The peak that the period's earlier days have paid for.
    /// @param closesAt Until when the day can be corrected.
    event Settled(uint32 indexed day, int256 owed, int32 paidPeakW, uint40 closesAt);
    /// @notice A member has lost its hold, because it never corrected its estimated slots.
    /// @param day The day.
    /// @param member The member.
    /// @param money The hold.
    event Forfeited(uint32 indexed day, uint32 indexed member, uint256 money);
    /// @notice Nothing about a day can change any more.
    /// @param day The day.
    event Closed(uint32 indexed day);

    error WrongTariff();
    error WrongPrices();

    /// @notice Binds the contract to the plans.
    /// @param planning The plans.
    /// @param token The token of the deposits, or 0 for the chain's coin.
    /// @param reserve What each member must keep in its balance.
    constructor(
        Planning planning,
        IERC20Metadata token,
        uint256 reserve
    ) Statements(planning) Funds(planning.REGISTRY(), token, reserve) {}

    /// @notice Bills members, once all are on record. One that this pass has billed is passed over.
    /// @param day The day.
    /// @param tariff The day's tariff.
    /// @param prices Its agreed prices, or nothing if it has none.
    /// @param records What the logs hold for each member.
    function bill(uint32 day, bytes calldata tariff, bytes calldata prices, Record[] calldata records) external {
        Batch memory batch = _begin(day, tariff, prices);
        for (uint256 i; i < records.length; ++i) _bill(batch, records[i]);

        Ledger storage ledger = ledgers[day];
        Book storage book = books[day];
        heldOf[OPERATOR] = heldOf[OPERATOR] + batch.takings - book.takings;
        book.takings = uint128(batch.takings);
        book.running = batch.running;
        ledger.billed = batch.billed;
        if (batch.billed < batch.summary.progress.members) return;

        if (ledger.closesAt == 0) ledger.closesAt = uint40(block.timestamp + batch.summary.frame.window);
        book.riseW = int32(SignedMath.max(0, batch.sheet.peakW - book.paidPeakW));
        emit Settled(day, _nearest(batch.running), book.paidPeakW, ledger.closesAt);
        if (ledger.provisional == 0) _close(day);
    }

    /// @notice Takes the holds of members that have let a day's window pass. Anyone can. The last one closes the day.
    /// @param day The day.
    /// @param members Those members. Any other is passed over.
    function forfeit(uint32 day, uint32[] calldata members) external {
        Ledger storage ledger = ledgers[day];
        Book storage book = books[day];
        if (ledger.closesAt == 0 || ledger.billed < ledger.filed || book.isFinal) revert OutOfPhase();
        if (block.timestamp <= ledger.closesAt) revert TooEarly();

        for (uint256 i; i < members.length; ++i) {
            uint32 member = members[i];
            Entry storage entry = ledger.entries[member];
            if (entry.standing == Standing.Unfiled || entry.standing >= Standing.Measured) continue;
            entry.standing = Standing.Forfeited;
            --ledger.provisional;

            uint256 money = book.holds[member];
            _hold(day, member, 0);
            emit Forfeited(day, member, money);
            _charge(member, int256(money));
        }
        if (ledger.provisional == 0) _close(day);
    }

    /// @notice Whether nothing about a day can change any more.
    /// @param day The day.
    /// @return Whether it is final.
    function isFinal(uint32 day) external view returns (bool) {
        return books[day].isFinal;
    }

    /// @notice Moves past final days, which frees the reserves of members that have left. Closing a day
    /// does this by itself, unless very many later ones were closed before it.
    /// @param most The most days to move.
    function advance(uint32 most) public {
        uint256 place = firstOpen;
        uint256 end = Math.min(PLANNING.openedCount(), place + most);
        while (place < end && books[PLANNING.opened(place)].isFinal) ++place;
        firstOpen = place;
    }

    function _canBeBilled(uint32 member) internal view override returns (bool) {
        uint32 left = REGISTRY.member(member).left;
        if (left == 0) return true;
        if (firstOpen == PLANNING.openedCount()) return false;
        return PLANNING.summaryOf(PLANNING.opened(firstOpen)).progress.roster < left;
    }

    function _begin(uint32 day, bytes calldata tariff, bytes calldata prices) private returns (Batch memory batch) {
        Summary memory s = PLANNING.summaryOf(day);
        Ledger storage ledger = ledgers[day];
        bool isOnRecord = s.progress.phase == Phase.Sealed && ledger.filed == s.progress.members;
        if (!isOnRecord || ledger.billed == s.progress.members) revert OutOfPhase();
        if (keccak256(tariff) != s.tariff) revert WrongTariff();
        if (keccak256(prices) != s.prices) revert WrongPrices();

        Book storage book = books[day];
        if (ledger.billed == 0) {
            book.running = 0;
            book.earlier = _earlierInPeriod(s);
            book.paidPeakW = _paidPeak(book.earlier);
        }
        (bytes memory plan, bytes memory band) = PLANNING.packedPlan(day);
        Slot[] memory slots = Rates.readSlots(tariff, ledger.imports, ledger.exports, plan);

        batch.day = day;
        batch.pass = ledger.voidPasses + 1;
        batch.summary = s;
        batch.sheet = Rates.price(s, slots, prices, book.paidPeakW);
        batch.fines = Charges.findFines(slots, band, Rates.toRate(s.terms.penaltyPrice));
        batch.billed = ledger.billed;
        batch.running = book.running;
        batch.takings = book.takings;
    }

    function _bill(Batch memory batch, Record calldata record) private {
        Entry storage entry = _entryOf(batch.day, record);
        if (entry.billedIn == batch.pass) return;
        _checkBaseline(batch.day, record.member, record.baseline, batch.summary.terms.slots);
        Registry.Member memory member = REGISTRY.member(record.member);

        Bill memory due;
        due.energy = _energy(batch, record);
        (due.penalty, due.reward) = _fines(batch, record, member.connectionW);
        int256 total = due.energy + due.penalty - due.reward;
        int256 limit = int256(uint256(member.dailyLoss));
        // The lower end is beyond any real income. It is there so that no bill can fail to fit its entry.
        int256 charged = SignedMath.max(SignedMath.min(total, limit), type(int64).min);
        due.waived = total - charged;

        if (entry.standing != Standing.Measured) {
            uint256 hidden = Charges.hidden(batch.sheet, batch.summary, record, member.connectionW);
            due.held = SignedMath.min(_roundUp(batch, hidden), limit - charged);
        }
        // A first bill with nothing estimated has no hold to set or to free.
        if (due.held > 0 || entry.billedIn > 0) _hold(batch.day, record.member, uint256(due.held));

        int256 before = entry.charged;
        entry.billedIn = batch.pass;
        entry.charged = int64(charged);
        batch.takings = batch.takings + _positivePart(charged) - _positivePart(before);
        emit Billed(batch.day, record.member, due);
        _charge(record.member, charged - before);
    }

    function _hold(uint32 day, uint32 member, uint256 money) private {
        heldOf[member] = heldOf[member] + money - books[day].holds[member];
        books[day].holds[member] = money;
    }

    function _close(uint32 day) private {
        Book storage book = books[day];
        heldOf[OPERATOR] -= book.takings;
        book.takings = 0;
        book.running = 0;
        book.isFinal = true;
        emit Closed(day);
        advance(DAYS_TO_ADVANCE);
    }

    /// @dev A day that shares its peak with the one before waits for that one's first bills.
    function _earlierInPeriod(Summary memory s) private view returns (uint32) {
        uint32 period = s.terms.peakPeriod;
        uint32 previous = s.frame.previous;
        if (period == 0 || PLANNING.summaryOf(previous).terms.peakPeriod != period) return 0;
        if (ledgers[previous].closesAt == 0) revert TooEarly();
        return previous;
    }

    /// @dev Adds up what a day and those before it have last been billed for. So a peak that is corrected
    /// away counts as paid no longer.
    function _paidPeak(uint32 day) private view returns (int32) {
        int256 paidW;
        for (uint256 i; day != 0 && i < LONGEST_PERIOD_DAYS; ++i) {
            paidW += books[day].riseW;
            day = books[day].earlier;
        }
        return int32(SignedMath.min(paidW, type(int32).max));
    }

    /// @dev Rounding the running total, and not each bill, makes the bills add up.
    function _energy(Batch memory batch, Record calldata record) private pure returns (int256) {
        Sheet memory sheet = batch.sheet;
        int256 own = Charges.value(record.watts, sheet.buy, sheet.sell);
        if (batch.summary.terms.rule == Rule.Market) {
            own += Charges.value(record.baseline, sheet.onBaseline, sheet.onBaseline);
        }

        int256 length = int256(uint256(batch.summary.terms.slotSeconds));
        int256 fixedAmount = int256(uint256(batch.summary.terms.fixedCharge)) * PER_MONEY;
        uint32 members = batch.summary.progress.members;
        int256 before = batch.running;
        batch.running += own * length + (sheet.leftOver * length + fixedAmount) / int256(uint256(members));
        ++batch.billed;
        if (batch.billed == members) batch.running = sheet.gridAmount * length + fixedAmount;
        return _nearest(batch.running) - _nearest(before);
    }

    function _fines(
        Batch memory batch,
        Record calldata record,
        uint32 connectionW
    ) private pure returns (int256 penalty, int256 reward) {
        (uint256 along, uint256 against) = Charges.errors(batch.fines, record, connectionW);
        uint256 earned = against * batch.summary.terms.slotSeconds * batch.summary.terms.rewardShare;
        penalty = _roundUp(batch, along);
        reward = int256(earned / (WHOLE_SHARE * uint256(PER_MONEY)));
    }

    function _roundUp(Batch memory batch, uint256 amount) private pure returns (int256) {
        return int256(Math.ceilDiv(amount * batch.summary.terms.slotSeconds, uint256(PER_MONEY)));
    }

    /// @dev Turns an amount times a slot's seconds into money, to the nearest unit, halves up.
    function _nearest(int256 amount) private pure returns (int256 money) {
        amount += PER_MONEY / 2;
        money = amount / PER_MONEY;
        if (amount % PER_MONEY < 0) --money;
    }
}
