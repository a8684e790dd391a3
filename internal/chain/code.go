package chain

import (
	"bytes"
	"errors"
	"strings"

	"github.com/ethereum/go-ethereum/accounts/abi"
	"github.com/ethereum/go-ethereum/common"

	"github.com/gridmoot/gridmoot/contracts"
)

// Code is a compiled contract.
type Code struct {
	abi.ABI
	Bytecode []byte
}

// The community's contracts, as they are compiled into the program.
var (
	registryCode   = embeddedCode("Registry")
	planningCode   = embeddedCode("Planning")
	monitoringCode = embeddedCode("Monitoring")
	accountingCode = embeddedCode("Accounting")

	communityCodes = []*Code{registryCode, planningCode, monitoringCode, accountingCode}
)

func embeddedCode(name string) *Code {
	abiJSON, abiErr := contracts.Build.ReadFile("build/" + name + ".abi.json")
	hex, hexErr := contracts.Build.ReadFile("build/" + name + ".bin")
	parsed, parseErr := abi.JSON(bytes.NewReader(abiJSON))
	if err := errors.Join(abiErr, hexErr, parseErr); err != nil {
		panic(err) // the files are compiled in, and every test loads them
	}
	return &Code{ABI: parsed, Bytecode: common.FromHex(strings.TrimSpace(string(hex)))}
}
