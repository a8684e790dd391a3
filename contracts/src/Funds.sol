// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {Registry} from "./Registry.sol";

/// @title Deposits and debts
/// @author The Gridmoot authors
/// @notice Money is in millionths of the chain's coin. The operator, number 0, is the other side
/// of every bill. What a balance cannot pay stays a debt, and is paid from the next deposit, so
/// the balances always add up to the contract's coins.
abstract contract Funds {
    /// @notice The wei in one unit of money.
    uint256 public constant WEI_PER_UNIT = 1e12;
    uint32 internal constant OPERATOR = 0;

    /// @notice The members.
    Registry public immutable REGISTRY;
    /// @notice What a member must leave in its balance while it can still be billed.
    uint256 public immutable RESERVE;

    /// @notice The balance of a member, or of the operator.
    mapping(uint32 member => uint256 money) public balanceOf;
    /// @notice What a member owes the operator. If negative, the operator owes it.
    mapping(uint32 member => int256 money) public debtOf;
    /// @notice What the operator owes all members.
    uint256 public claims;

    /// @notice Money came in.
    /// @param member Whose balance grew.
    /// @param money By how much.
    event Deposited(uint32 indexed member, uint256 money);
    /// @notice Money went out.
    /// @param member Whose balance fell.
    /// @param to The payee.
    /// @param money By how much.
    event Withdrawn(uint32 indexed member, address to, uint256 money);
    /// @notice A balance could not pay a bill in full.
    /// @param member The member.
    /// @param debt What it owes the operator; if negative, what it is owed.
    event Unpaid(uint32 indexed member, int256 debt);

    error NotWholeUnits();
    error UnknownAccount();
    error NotYours();
    error NotAvailable(uint256 available);

    /// @notice Binds the funds to their members.
    /// @param registry The members.
    /// @param reserve What each must keep.
    constructor(Registry registry, uint256 reserve) {
        (REGISTRY, RESERVE) = (registry, reserve);
    }

    /// @notice Shares the coins that are sent equally among balances. Anyone can.
    /// @param members Their numbers; 0 is the operator.
    function deposit(uint32[] calldata members) external payable {
        if (members.length == 0 || msg.value % (WEI_PER_UNIT * members.length) != 0) revert NotWholeUnits();
        (uint256 money, uint32 highest) = (msg.value / WEI_PER_UNIT / members.length, REGISTRY.admitted());
        for (uint256 i; i < members.length; ++i) {
            if (members[i] > highest) revert UnknownAccount();
            balanceOf[members[i]] += money;
            emit Deposited(members[i], money);
            _charge(members[i], 0);
        }
    }

    /// @notice Pays as much of a member's debt or claim as the balances allow. Anyone can.
    /// @param member The member.
    function clear(uint32 member) external {
        _charge(member, 0);
    }

    /// @notice Sends the caller's own money to a payee.
    /// @param member The caller's number; 0 for the operator.
    /// @param to The payee.
    /// @param money How much.
    function withdraw(uint32 member, address payable to, uint256 money) external {
        if (msg.sender != (member == OPERATOR ? REGISTRY.owner() : REGISTRY.member(member).account)) revert NotYours();
        _charge(member, 0);
        if (money > available(member)) revert NotAvailable(available(member));
        balanceOf[member] -= money;
        emit Withdrawn(member, to, money);
        Address.sendValue(to, money * WEI_PER_UNIT);
    }

    /// @notice What can be withdrawn now.
    /// @param member A member's number; 0 for the operator.
    /// @return The money.
    function available(uint32 member) public view returns (uint256) {
        uint256 held = member == OPERATOR ? claims : _canBeBilled(member) ? RESERVE : 0;
        return Math.saturatingSub(balanceOf[member], held);
    }

    function _charge(uint32 member, int256 money) internal {
        int256 before = debtOf[member];
        int256 debt = before + money;
        if (debt == 0 && before == 0) return;
        (uint32 payer, uint32 payee) = debt > 0 ? (member, OPERATOR) : (OPERATOR, member);
        uint256 paid = Math.min(balanceOf[payer], uint256(debt > 0 ? debt : -debt));
        balanceOf[payer] -= paid;
        balanceOf[payee] += paid;
        debt += debt > 0 ? -int256(paid) : int256(paid);
        if (debt == before) return;
        debtOf[member] = debt;
        claims = claims + uint256(debt < 0 ? -debt : int256(0)) - uint256(before < 0 ? -before : int256(0));
        if (debt != 0) emit Unpaid(member, debt);
    }

    function _canBeBilled(uint32 member) internal view virtual returns (bool);
}
