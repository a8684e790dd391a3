// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IERC20Metadata} from "@openzeppelin/contracts/token/ERC20/extensions/IERC20Metadata.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {SignedMath} from "@openzeppelin/contracts/utils/math/SignedMath.sol";
import {ReentrancyGuard} from "@openzeppelin/contracts/utils/ReentrancyGuard.sol";
import {Registry} from "./Registry.sol";

/// @title Deposits, debts and holds
/// @author The Gridmoot authors
/// @notice Money is in millionths of a token, or of the chain's coin. The operator, number 0, is the
/// other side of every bill. What a balance cannot pay stays a debt, and is paid from the next deposit,
/// so the balances always add up to what the contract holds.
/// @dev A token whose balances change by themselves is not supported. One that takes a fee is refused.
abstract contract Funds is ReentrancyGuard {
    using SafeERC20 for IERC20Metadata;

    uint32 internal constant OPERATOR = 0;
    uint256 private constant MONEY_PER_WHOLE = 1e6;
    uint256 private constant COIN_DECIMALS = 18;
    uint256 private constant MAX_DECIMALS = 36;

    /// @notice The members.
    Registry public immutable REGISTRY;
    /// @notice The token that deposits are in, or 0 for the chain's coin.
    IERC20Metadata public immutable TOKEN;
    /// @notice The smallest units in one whole token or coin.
    uint256 public immutable UNITS_PER_WHOLE;
    /// @notice What a member must leave in its balance while it can still be billed.
    uint256 public immutable RESERVE;

    /// @notice The balance of a member, or of the operator.
    mapping(uint32 member => uint256 money) public balanceOf;
    /// @notice What a member owes the operator. If negative, the operator owes it.
    mapping(uint32 member => int256 money) public debtOf;
    /// @notice What cannot be withdrawn until days are final: a member's holds, and what the operator
    /// may have to pay back. Later bills are still paid from it.
    mapping(uint32 member => uint256 money) public heldOf;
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

    error BadToken();
    error NotWholeUnits();
    error WrongPayment();
    error UnknownAccount();
    error NotYours();
    error NotAvailable(uint256 available);

    /// @notice Binds the funds to their members.
    /// @param registry The members.
    /// @param token The token, or 0 for the chain's coin.
    /// @param reserve What each member must keep.
    constructor(Registry registry, IERC20Metadata token, uint256 reserve) {
        uint256 decimals = address(token) == address(0) ? COIN_DECIMALS : token.decimals();
        if (decimals > MAX_DECIMALS) revert BadToken();
        REGISTRY = registry;
        TOKEN = token;
        UNITS_PER_WHOLE = 10 ** decimals;
        RESERVE = reserve;
    }

    /// @notice Pays the same money into each of some balances. Anyone can. The caller sends the coins
    /// along, or has approved the tokens.
    /// @param members Their numbers; 0 is the operator.
    /// @param money What each gets.
    function deposit(uint32[] calldata members, uint64 money) external payable nonReentrant {
        _collect(_toUnits(money) * members.length);
        uint32 highest = REGISTRY.admitted();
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
    function withdraw(uint32 member, address payable to, uint256 money) external nonReentrant {
        address holder = member == OPERATOR ? REGISTRY.owner() : REGISTRY.member(member).account;
        if (msg.sender != holder) revert NotYours();
        _charge(member, 0);
        if (money > available(member)) revert NotAvailable(available(member));

        balanceOf[member] -= money;
        emit Withdrawn(member, to, money);
        if (address(TOKEN) == address(0)) Address.sendValue(to, _toUnits(money));
        else TOKEN.safeTransfer(to, _toUnits(money));
    }

    /// @notice What can be withdrawn now, rounded down to what the token can express.
    /// @param member A member's number; 0 for the operator.
    /// @return The money.
    function available(uint32 member) public view returns (uint256) {
        uint256 kept = heldOf[member];
        if (member == OPERATOR) kept += claims;
        else if (_canBeBilled(member)) kept += RESERVE;

        uint256 free = Math.saturatingSub(balanceOf[member], kept);
        uint256 smallest = Math.max(1, MONEY_PER_WHOLE / UNITS_PER_WHOLE);
        return free - (free % smallest);
    }

    /// @dev Adds to a member's debt, and pays that off as far as the balances allow.
    function _charge(uint32 member, int256 money) internal {
        int256 before = debtOf[member];
        int256 debt = before + money;
        if (debt > 0) debt -= _move(member, OPERATOR, debt);
        else if (debt < 0) debt += _move(OPERATOR, member, -debt);
        if (debt == before) return;

        debtOf[member] = debt;
        claims = claims + _positivePart(-debt) - _positivePart(-before);
        if (debt != 0) emit Unpaid(member, debt);
    }

    function _canBeBilled(uint32 member) internal view virtual returns (bool);

    function _positivePart(int256 money) internal pure returns (uint256) {
        return uint256(SignedMath.max(money, 0));
    }

    function _move(uint32 payer, uint32 payee, int256 due) private returns (int256) {
        uint256 paid = Math.min(balanceOf[payer], uint256(due));
        balanceOf[payer] -= paid;
        balanceOf[payee] += paid;
        return int256(paid);
    }

    function _collect(uint256 units) private {
        if (address(TOKEN) == address(0)) {
            if (msg.value != units) revert WrongPayment();
            return;
        }
        uint256 before = TOKEN.balanceOf(address(this));
        TOKEN.safeTransferFrom(msg.sender, address(this), units);
        if (msg.value != 0 || TOKEN.balanceOf(address(this)) != before + units) revert WrongPayment();
    }

    function _toUnits(uint256 money) private view returns (uint256) {
        uint256 scaled = money * UNITS_PER_WHOLE;
        if (scaled % MONEY_PER_WHOLE != 0) revert NotWholeUnits();
        return scaled / MONEY_PER_WHOLE;
    }
}
