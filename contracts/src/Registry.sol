// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {Ownable2Step} from "@openzeppelin/contracts/access/Ownable2Step.sol";

/// @title The community's members
/// @author The Gridmoot authors
/// @notice The owner is the grid operator. Each admission or removal makes a new edition of the
/// roster, and a day keeps the edition with which it opened. Numbers are never reused.
contract Registry is Ownable2Step {
    struct Member {
        address account;
        uint32 connectionW;
        uint32 joined;
        uint32 left;
        address meter;
        int32 fallbackW;
    }

    struct Applicant {
        address account;
        address meter;
        uint32 connectionW;
        int32 fallbackW;
        string name;
    }

    /// @notice The version of the contracts' interfaces and logs.
    uint256 public constant VERSION = 1;

    /// @notice The current edition of the roster.
    uint32 public edition;
    /// @notice The highest member number so far. Numbers start at 1.
    uint32 public admitted;
    /// @notice The number of current members.
    uint32 public count;
    /// @notice The sum of the connections of all current members.
    uint32 public totalConnectionW;
    /// @notice The sum of their fallback baselines.
    int32 public totalFallbackW;
    /// @notice An account's member number, or 0.
    mapping(address account => uint32 member) public numberOf;

    mapping(uint32 member => Member) private members;

    /// @notice A member joins, from the next day that opens.
    /// @param member Its number.
    /// @param edition The first edition that holds it.
    /// @param applicant Its keys and limits.
    event Admitted(uint32 indexed member, uint32 edition, Applicant applicant);
    /// @notice A member leaves, from the next day that opens.
    /// @param member Its number.
    /// @param edition The first edition without it.
    event Removed(uint32 indexed member, uint32 edition);
    /// @notice A member says where its agent listens.
    /// @param member Its number.
    /// @param endpoint Its libp2p peer ID and addresses, separated by spaces.
    event Announced(uint32 indexed member, string endpoint);

    error NotAMember();
    error BadApplicant(address account);
    error TooMuchPower();
    error TooLong();

    /// @notice Makes the caller the operator.
    constructor() Ownable(msg.sender) {}

    /// @notice Admits members. An account can join once.
    /// @param applicants Their keys and limits.
    function admit(Applicant[] calldata applicants) external onlyOwner {
        uint32 next = ++edition;
        for (uint256 i; i < applicants.length; ++i) {
            Applicant calldata a = applicants[i];
            int256 limit = int256(uint256(a.connectionW));
            bool plausible = limit > 0 && a.fallbackW <= limit && a.fallbackW >= -limit;
            if (!plausible || a.account == address(0) || a.meter == address(0) || numberOf[a.account] != 0) {
                revert BadApplicant(a.account);
            }
            if (uint256(totalConnectionW) + a.connectionW > uint32(type(int32).max)) revert TooMuchPower();
            uint32 number = ++admitted;
            numberOf[a.account] = number;
            members[number] = Member(a.account, a.connectionW, next, 0, a.meter, a.fallbackW);
            totalConnectionW += a.connectionW;
            totalFallbackW += a.fallbackW;
            emit Admitted(number, next, a);
        }
        count += uint32(applicants.length);
    }

    /// @notice Removes a member. The operator or the member itself may call this.
    /// @param number Its number.
    function remove(uint32 number) external {
        Member storage m = members[number];
        if (m.joined == 0 || m.left != 0) revert NotAMember();
        if (msg.sender != m.account) _checkOwner();
        m.left = ++edition;
        --count;
        totalConnectionW -= m.connectionW;
        totalFallbackW -= m.fallbackW;
        emit Removed(number, m.left);
    }

    /// @notice Says where the caller's agent listens.
    /// @param endpoint Its libp2p peer ID and addresses, separated by spaces.
    function announce(string calldata endpoint) external {
        if (numberOf[msg.sender] == 0) revert NotAMember();
        if (bytes(endpoint).length > 4096) revert TooLong();
        emit Announced(numberOf[msg.sender], endpoint);
    }

    /// @notice A member, past or present.
    /// @param number Its number.
    /// @return Its record, which is empty for an unknown number.
    function member(uint32 number) external view returns (Member memory) {
        return members[number];
    }

    /// @notice A member of an edition. It reverts for anyone else.
    /// @param number Its number.
    /// @param roster The edition.
    /// @return m Its record.
    function memberIn(uint32 number, uint32 roster) public view returns (Member memory m) {
        m = members[number];
        if (m.joined == 0 || m.joined > roster || (m.left != 0 && m.left <= roster)) revert NotAMember();
    }

    /// @notice The number of an account in an edition. It reverts for anyone else.
    /// @param account The account.
    /// @param roster The edition.
    /// @return number Its number.
    function numberIn(address account, uint32 roster) external view returns (uint32 number) {
        number = numberOf[account];
        memberIn(number, roster);
    }
}
