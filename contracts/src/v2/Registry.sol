// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";
import {MessageHashUtils} from "@openzeppelin/contracts/utils/cryptography/MessageHashUtils.sol";
import {SignedMath} from "@openzeppelin/contracts/utils/math/SignedMath.sol";
import {Charter} from "./Charter.sol";
import {Limits} from "./Types.sol";

/// @title The community's members
/// @author The Gridmoot authors
/// @notice Nobody becomes a member without having signed the limits. Each admission or removal makes
/// a new edition of the roster, and a day keeps the edition with which it opened. Numbers are never reused.
contract Registry is Charter {
    struct Member {
        address account;
        uint32 connectionW;
        uint32 joined;
        uint32 left;
        address meter;
        int32 fallbackW;
        uint64 dailyLoss;
    }

    struct Applicant {
        address account;
        address meter;
        uint32 connectionW;
        int32 fallbackW;
        string name;
        uint64 dailyLoss; // the most that one day can cost the member, whatever happens
        bytes consent; // the account's signature
    }

    /// @notice The version of the contracts' interfaces and logs.
    uint256 public constant VERSION = 2;

    // A consent names the operator, and no chain or contract, so that it can be signed before there is one.
    bytes32 private constant CONSENT_DOMAIN = keccak256(
        abi.encode(keccak256("EIP712Domain(string name,string version)"), keccak256("Gridmoot"), keccak256("2"))
    );
    bytes32 private constant CONSENT = keccak256(
        "Consent(address operator,address meter,uint32 connectionW,int32 fallbackW,uint64 dailyLoss,bytes32 limits)"
    );
    uint256 private constant MAX_ENDPOINT_BYTES = 4096;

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
    /// @notice The largest connection that has ever been admitted.
    uint32 public largestW;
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
    error NoConsent(address account);
    error LimitsAreChanging();
    error TooMuchPower();
    error TooLong();

    /// @notice Makes the caller the operator.
    /// @param first The limits.
    constructor(Limits memory first) Charter(first) {}

    /// @notice Admits members. An account can join once. Nobody joins during a notice, as it would get less of it.
    /// @param applicants Their keys and limits.
    function admit(Applicant[] calldata applicants) external onlyOwner {
        if (block.timestamp < changesAt) revert LimitsAreChanging();
        bytes32 limitsHash = keccak256(abi.encode(limits()));
        ++edition;
        for (uint256 i; i < applicants.length; ++i) {
            _checkApplicant(applicants[i]);
            _checkConsent(applicants[i], limitsHash);
            _admit(applicants[i]);
        }
    }

    /// @notice Removes a member. The operator or the member itself may call this.
    /// @param number Its number.
    function remove(uint32 number) external {
        Member storage leaver = members[number];
        if (leaver.joined == 0 || leaver.left != 0) revert NotAMember();
        if (msg.sender != leaver.account) _checkOwner();
        leaver.left = ++edition;
        --count;
        totalConnectionW -= leaver.connectionW;
        totalFallbackW -= leaver.fallbackW;
        emit Removed(number, leaver.left);
    }

    /// @notice Says where the caller's agent listens.
    /// @param endpoint Its libp2p peer ID and addresses, separated by spaces.
    function announce(string calldata endpoint) external {
        if (numberOf[msg.sender] == 0) revert NotAMember();
        if (bytes(endpoint).length > MAX_ENDPOINT_BYTES) revert TooLong();
        emit Announced(numberOf[msg.sender], endpoint);
    }

    /// @notice A member, past or present.
    /// @param number Its number.
    /// @return Its record, which is empty for an unknown number.
    function member(uint32 number) external view returns (Member memory) {
        return members[number];
    }

    /// @notice The number of an account in an edition. It reverts for anyone else.
    /// @param account The account.
    /// @param roster The edition.
    /// @return number Its number.
    function numberIn(address account, uint32 roster) external view returns (uint32 number) {
        number = numberOf[account];
        _checkIsIn(members[number], roster);
    }

    /// @notice A member of an edition. It reverts for anyone else.
    /// @param number Its number.
    /// @param roster The edition.
    /// @return Its record.
    function memberIn(uint32 number, uint32 roster) external view returns (Member memory) {
        _checkIsIn(members[number], roster);
        return members[number];
    }

    function _admit(Applicant calldata applicant) private {
        uint32 number = ++admitted;
        numberOf[applicant.account] = number;
        members[number] = Member({
            account: applicant.account,
            connectionW: applicant.connectionW,
            joined: edition,
            left: 0,
            meter: applicant.meter,
            fallbackW: applicant.fallbackW,
            dailyLoss: applicant.dailyLoss
        });
        ++count;
        totalConnectionW += applicant.connectionW;
        totalFallbackW += applicant.fallbackW;
        if (applicant.connectionW > largestW) largestW = applicant.connectionW;
        emit Admitted(number, edition, applicant);
    }

    function _checkApplicant(Applicant calldata applicant) private view {
        bool hasKeys = applicant.account != address(0) && applicant.meter != address(0);
        bool hasPower = applicant.connectionW > 0 && SignedMath.abs(applicant.fallbackW) <= applicant.connectionW;
        bool hasLimit = applicant.dailyLoss > 0 && applicant.dailyLoss <= uint64(type(int64).max);
        bool isNew = numberOf[applicant.account] == 0;
        if (!hasKeys || !hasPower || !hasLimit || !isNew) revert BadApplicant(applicant.account);

        // Sums of profiles must fit a slot's 32 bits.
        if (uint256(totalConnectionW) + applicant.connectionW > uint32(type(int32).max)) revert TooMuchPower();
    }

    function _checkConsent(Applicant calldata a, bytes32 limitsHash) private view {
        bytes32 message = keccak256(
            abi.encode(CONSENT, owner(), a.meter, a.connectionW, a.fallbackW, a.dailyLoss, limitsHash)
        );
        bytes32 digest = MessageHashUtils.toTypedDataHash(CONSENT_DOMAIN, message);
        (address signer, , ) = ECDSA.tryRecoverCalldata(digest, a.consent);
        if (signer != a.account) revert NoConsent(a.account);
    }

    function _checkIsIn(Member storage candidate, uint32 roster) private view {
        bool hasJoined = candidate.joined != 0 && candidate.joined <= roster;
        bool hasLeft = candidate.left != 0 && candidate.left <= roster;
        if (!hasJoined || hasLeft) revert NotAMember();
    }
}
