// Package operator does the grid operator's part on the chain: it deploys a community's contracts, admits and funds
// its members, and schedules each day. When a day is scheduled is up to packages sim and testnet.
package operator
