package gridmoot_test

import (
	"go/ast"
	"go/token"
	"testing"
)

func TestConditionsHideNoAssignment(t *testing.T) {
	for _, file := range readSources(t) {
		for node := range ast.Preorder(file.syntax) {
			var head ast.Stmt
			switch node := node.(type) {
			case *ast.IfStmt:
				head = node.Init
			case *ast.SwitchStmt:
				head = node.Init
			}
			if head != nil && !isIdiom(head) {
				t.Errorf("%s: move the statement out of the condition", file.positions.Position(head.Pos()))
			}
		}
	}
}

// isIdiom accepts what every Go reader expects before a condition: "err := f()", and
// "value, ok :=" on a map or a type.
func isIdiom(statement ast.Stmt) bool {
	assignment, ok := statement.(*ast.AssignStmt)
	if !ok || assignment.Tok != token.DEFINE || len(assignment.Rhs) != 1 {
		return false
	}
	switch assignment.Rhs[0].(type) {
	case *ast.IndexExpr, *ast.TypeAssertExpr:
		return len(assignment.Lhs) == 2
	}
	for _, left := range assignment.Lhs {
		name := left.(*ast.Ident).Name
		if name != "err" && name != "_" {
			return false
		}
	}
	return true
}
