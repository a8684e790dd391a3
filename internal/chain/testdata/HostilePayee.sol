// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

interface Withdrawals {
    function withdraw(uint32 member, address payable to, uint256 money) external;
}

// A member for tests that refuses its money, or asks for it again while being paid.
contract HostilePayee {
    Withdrawals private funds;
    uint32 private member;
    uint256 private money;
    bool private refuses;

    receive() external payable {
        require(!refuses);
        try funds.withdraw(member, payable(this), money) {} catch {}
    }

    function pull(Withdrawals from, uint32 number, uint256 amount, bool refuse) external {
        (funds, member, money, refuses) = (from, number, amount, refuse);
        from.withdraw(number, payable(this), amount);
    }
}
