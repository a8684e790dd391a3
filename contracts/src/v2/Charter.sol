// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {Ownable2Step} from "@openzeppelin/contracts/access/Ownable2Step.sol";
import {Limits} from "./Types.sol";

/// @title The limits that bind the operator
/// @author The Gridmoot authors
/// @notice The owner is the operator. It can change the limits only with the notice that they name,
/// in which a member can leave. A day keeps the limits with which it opened.
abstract contract Charter is Ownable2Step {
    /// @notice When the latest proposal holds from.
    uint256 public changesAt;

    Limits private earlier;
    Limits private latest;

    /// @notice Limits are announced. They take the place of any that do not hold yet.
    /// @param limits The limits.
    /// @param from When they hold from.
    event Proposed(Limits limits, uint256 from);

    error BadLimits();
    error NeedsAnOperator();

    /// @notice Makes the caller the operator.
    /// @param first The limits that hold at once.
    constructor(Limits memory first) Ownable(msg.sender) {
        _propose(first, 0);
    }

    /// @notice Announces other limits.
    /// @param next The limits.
    function propose(Limits calldata next) external onlyOwner {
        Limits memory present = limits();
        earlier = present;
        _propose(next, block.timestamp + present.notice);
    }

    /// @notice Is refused: nobody could withdraw the operator's balance after it.
    function renounceOwnership() public pure override {
        revert NeedsAnOperator();
    }

    /// @notice The limits that hold now.
    /// @return The limits.
    function limits() public view returns (Limits memory) {
        return block.timestamp < changesAt ? earlier : latest;
    }

    function _propose(Limits memory next, uint256 from) private {
        bool hasSteps = next.minPatience > 0 && next.minPatience <= next.maxPatience;
        if (!hasSteps || next.window == 0 || next.notice == 0) revert BadLimits();
        latest = next;
        changesAt = from;
        emit Proposed(next, from);
    }
}
