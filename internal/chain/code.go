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

// codeSet is one version of a community's contracts, as they are compiled into the program.
type codeSet struct {
	registry, planning, monitoring, accounting *Code
}

// monitoringCode serves both versions.
var monitoringCode = embeddedCode("Monitoring")

var codesByVersion = map[int]codeSet{
	1: {
		registry:   embeddedCode("Registry"),
		planning:   embeddedCode("Planning"),
		monitoring: monitoringCode,
		accounting: embeddedCode("Accounting"),
	},
	2: {
		registry:   embeddedCode("v2/Registry"),
		planning:   embeddedCode("v2/Planning"),
		monitoring: monitoringCode,
		accounting: embeddedCode("v2/Accounting"),
	},
}

func (s codeSet) all() []*Code {
	return []*Code{s.registry, s.planning, s.monitoring, s.accounting}
}

func embeddedCode(name string) *Code {
	abiJSON, abiErr := contracts.Build.ReadFile("build/" + name + ".abi.json")
	hex, hexErr := contracts.Build.ReadFile("build/" + name + ".bin")
	parsed, parseErr := abi.JSON(bytes.NewReader(abiJSON))
	if err := errors.Join(abiErr, hexErr, parseErr); err != nil {
		panic(err) // the files are compiled in, and every test loads them
	}
	return &Code{ABI: parsed, Bytecode: common.FromHex(strings.TrimSpace(string(hex)))}
}
