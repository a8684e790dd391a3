package mqtt

import (
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestMain(m *testing.M) {
	testkit.RunWaitingTestsTogether(m)
}
