package main

import (
	"encoding/json"

	"github.com/ethereum/go-ethereum/common"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/audit"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/chain/status"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/units"
)

// These are what the commands of a testnet print under --json. Each names its keys one by one, and none holds a folder
// or a session, so that no private key can slip in. Money is in coins.

// coins is an amount of the contracts' money, to its last digit.
func coins(amount int64) json.Number {
	return json.Number(results.Money(amount))
}

// foldersResult is that of testnet init and testnet add.
type foldersResult struct {
	Dir           string           `json:"dir"`
	MemberFolders jsonList[string] `json:"member_folders"`
}

type extendResult struct {
	// LastDay is nil if the community has none.
	LastDay *string `json:"last_day"`
}

type applicantResult struct {
	Name         string         `json:"name"`
	Account      common.Address `json:"account"`
	ConnectionKW float64        `json:"connection_kw"`
	DailyLoss    json.Number    `json:"daily_loss,omitempty"`
}

func applicantResultOf(a chain.Applicant) applicantResult {
	result := applicantResult{Name: a.Name, Account: a.Account, ConnectionKW: units.KW(int64(a.ConnectionW))}
	if a.DailyLoss > 0 {
		result.DailyLoss = coins(int64(a.DailyLoss))
	}
	return result
}

// admissionResult is that of deploy and admit.
type admissionResult struct {
	Deployment chain.Deployment          `json:"deployment"`
	Admitted   jsonList[applicantResult] `json:"admitted"`
}

func admissionResultOf(deployment chain.Deployment, applicants []chain.Applicant) admissionResult {
	result := admissionResult{Deployment: deployment}
	for _, applicant := range applicants {
		result.Admitted = append(result.Admitted, applicantResultOf(applicant))
	}
	return result
}

type joinResult struct {
	Dir         string           `json:"dir"`
	RequestFile string           `json:"request_file"`
	Member      applicantResult  `json:"member"`
	Limits      *operator.Limits `json:"limits,omitempty"`
}

type removeResult struct {
	Removed string `json:"removed"`
}

// paymentResult is that of deposit and withdraw.
type paymentResult struct {
	Amount  json.Number     `json:"amount"`
	To      *common.Address `json:"to,omitempty"`
	Balance json.Number     `json:"balance"`
	Debt    json.Number     `json:"debt"`
}

// billResult has the columns of bills.csv.
type billResult struct {
	Day       string      `json:"day"`
	Member    string      `json:"member"`
	Energy    json.Number `json:"energy"`
	Penalty   json.Number `json:"penalty"`
	Reward    json.Number `json:"reward"`
	Total     json.Number `json:"total"`
	Estimated int         `json:"estimated"`
	Held      json.Number `json:"held"`
	Waived    json.Number `json:"waived"`
}

type billsResult struct {
	Bills       jsonList[billResult] `json:"bills"`
	Differences jsonList[string]     `json:"differences"`
}

func billsResultOf(finding *audit.Finding) billsResult {
	result := billsResult{Differences: finding.Differences}
	for _, row := range finding.Rows {
		result.Bills = append(result.Bills, billResult{
			Day:       row.Date.String(),
			Member:    row.Member,
			Energy:    coins(row.Energy),
			Penalty:   coins(row.Penalty),
			Reward:    coins(row.Reward),
			Total:     coins(row.Total()),
			Estimated: row.EstimatedSlots,
			Held:      coins(row.Held),
			Waived:    coins(row.Waived),
		})
	}
	return result
}

type auditResult struct {
	Agrees       bool             `json:"agrees"`
	SettledDays  int              `json:"settled_days"`
	BillsChecked int              `json:"bills_checked"`
	Differences  jsonList[string] `json:"differences"`
}

type correctResult struct {
	Day            string `json:"day"`
	CorrectedSlots int    `json:"corrected_slots"`
	EstimatedSlots int    `json:"estimated_slots"`
}

type settleResult struct {
	// Days are those that were open.
	Days jsonList[settledDay] `json:"days"`
}

type settledDay struct {
	Day   string `json:"day"`
	Final bool   `json:"final"`
	// Awaits says why a day is not final.
	Awaits string `json:"awaits,omitempty"`
}

type limitsResult struct {
	Limits operator.Limits `json:"limits"`
	Change *status.Change  `json:"limits_change,omitempty"`
	// DailyLoss is only in a member's folder.
	DailyLoss json.Number `json:"daily_loss,omitempty"`
}
