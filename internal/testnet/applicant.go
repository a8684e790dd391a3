package testnet

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

// maxDailyLoss fits the contracts' 63 bits, in their units.
const maxDailyLoss = 9e12

// application is applicant.json: the public part of a member's folder, which the operator needs to admit it.
type application struct {
	Version     int            `json:"version"`
	Name        string         `json:"name"`
	Account     common.Address `json:"account"`
	Meter       common.Address `json:"meter"`
	ConnectionW uint32         `json:"connection_w"`
	FallbackW   int32          `json:"fallback_w"`

	// The rest is absent for contracts of version 1. DailyLoss is in coins. Consent signs it with the keys and powers
	// above, and with Limits, which are here only to be read.
	DailyLoss float64          `json:"daily_loss,omitempty"`
	Limits    *operator.Limits `json:"limits,omitempty"`
	Consent   hexutil.Bytes    `json:"consent,omitempty"`
}

func (f *Folder) writeApplicant(applicant chain.Applicant, limits *operator.Limits) error {
	return f.writeJSON(applicantFile, application{
		Version:     formatVersion,
		Name:        applicant.Name,
		Account:     applicant.Account,
		Meter:       applicant.Meter,
		ConnectionW: applicant.ConnectionW,
		FallbackW:   applicant.FallbackW,
		DailyLoss:   chain.ToCoins(int64(applicant.DailyLoss)),
		Limits:      limits,
		Consent:     applicant.Consent,
	})
}

// ReadApplicant reads a member's applicant.json, given that file or its folder.
func ReadApplicant(path string) (chain.Applicant, error) {
	info, err := os.Stat(path)
	if err == nil && info.IsDir() {
		path = filepath.Join(path, applicantFile)
	}

	var stored application
	if err := input.ReadJSON(path, formatVersion, &stored); err != nil {
		return chain.Applicant{}, err
	}
	if err := stored.check(); err != nil {
		return chain.Applicant{}, input.Errorf(path, 0, "%v", err)
	}
	return chain.Applicant{
		Name:        stored.Name,
		Account:     stored.Account,
		Meter:       stored.Meter,
		ConnectionW: stored.ConnectionW,
		FallbackW:   stored.FallbackW,
		DailyLoss:   uint64(chain.ToMoney(stored.DailyLoss)),
		Consent:     stored.Consent,
	}, nil
}

// check refuses what no folder would ask for. The request may come from a stranger.
func (a application) check() error {
	switch {
	case a.Account == (common.Address{}) || a.Meter == (common.Address{}) || a.ConnectionW == 0:
		return errors.New("this is no request to be admitted: it needs account, meter and connection_w")
	case !scenario.IsName(a.Name):
		return errors.New("the name is empty or too long, or has control characters")
	case a.DailyLoss < 0 || a.DailyLoss > maxDailyLoss:
		return fmt.Errorf("daily_loss must be from 0 to %g", maxDailyLoss)
	}
	return nil
}
