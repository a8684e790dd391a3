// Generate writes the assembly of package kernel into the file that it is given. Run it through go generate.
//
// Each file here follows the kernel's file of the same name, step by step and in the same order of
// rounding. instructions.go and strips.go have the few words that they are written in.
package main

import (
	"errors"
	"log"
	"os"
	"regexp"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
)

// asm collects the instructions. It gives them registers at the end.
var asm = build.NewContext()

// wideRegister finds the registers from 16 on. avo hands them out unasked, though only AVX-512 has them.
var wideRegister = regexp.MustCompile(`\b[XY](1[6-9]|[23]\d)\b`)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: generate FILE")
	}
	if err := generate(os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func generate(path string) error {
	asm.Package("github.com/gridmoot/gridmoot/planner/internal/qp/kernel")
	asm.ConstraintExpr("!purego")
	writeSweeps()
	writeVectorFunctions()
	writeConstraintFunctions()

	file, err := asm.Result()
	if err != nil {
		return err
	}
	// The compiler writes this header, with the offset of each field of the package's types.
	file.Includes = append(file.Includes, "go_asm.h")
	if err := pass.Compile.Execute(file); err != nil {
		return err
	}

	text, err := printer.NewGoAsm(printer.Config{Name: "go generate"}).Print(file)
	if err != nil {
		return err
	}
	if wideRegister.Match(text) {
		return errors.New("a function needs more vector registers than AVX2 has")
	}
	return os.WriteFile(path, text, 0o644)
}

// function writes the body of a function that avx_amd64.go declares.
func function(name string, body func()) {
	asm.Implement(name)
	asm.Attributes(attr.NOSPLIT)
	labels = 0
	body()
	asm.VZEROUPPER()
	asm.RET()
}
