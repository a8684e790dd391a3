package testnet

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

const soundInvitation = `{
  "version": 1,
  "rpc": ["http://node.invalid"],
  "deployment": {"version": 2, "chain_id": 1337, "registry": "0x00000000000000000000000000000000000000aa"},
  "operator": "0x00000000000000000000000000000000000000bb",
  "community": {"start": "2025-01-15", "timezone": "UTC", "step": "1h", "look_ahead": "12h", "import_per_kwh": 0.2}
}`

func TestInvitationWithAFaultIsRefused(t *testing.T) {
	testkit.Must(ReadInvitation(testkit.Write(t, InvitationFile, soundInvitation)))
	for _, test := range []struct{ old, replacement, want string }{
		{`"version": 1`, `"version": 2`, "the file is of version 2"},
		{`"version": 2`, `"version": 3`, "no invitation to contracts that this release knows"},
		{"http://", "", "in rpc, "},
		{"UTC", "Mars", "in community, timezone must be"},
		{"1h", "7m", "in community, "},
	} {
		text := strings.Replace(soundInvitation, test.old, test.replacement, 1)
		_, err := ReadInvitation(testkit.Write(t, InvitationFile, text))
		wantBadInput(t, err, test.want)
	}
}

func TestJoinMakesNoKeysForAnInvitationThatTheChainBelies(t *testing.T) {
	d := deploy(t, "ann")
	invitation := testkit.Must(d.operator.Invite(d.community.Deployment, &chain.View{}, testRPC))
	invitation.Operator = d.members[0].Account
	s := newScenario(t, "bob")
	dir := filepath.Join(t.TempDir(), "member")

	_, _, err := Join(t.Context(), dir, invitation, d.community, Newcomer{Scenario: s, Member: s.Members[0]})
	if err == nil || !strings.Contains(err.Error(), "the community's operator is "+d.operator.Account.Hex()) {
		t.Errorf("got the error %v, want the true operator", err)
	}
	if _, err := os.Stat(dir); err == nil {
		t.Error("a folder was made")
	}
}

func TestRequestFromAStrangerIsChecked(t *testing.T) {
	sound := testkit.Must(os.ReadFile(newTestnet(t, "ann").members[0].RequestPath()))
	for want, change := range map[string]map[string]any{
		"control characters":    {"name": "ann\x1b[2J"},
		"daily_loss must be":    {"daily_loss": -1},
		"this is no request to": {"connection_w": 0},
	} {
		var request map[string]any
		testkit.OK(json.Unmarshal(sound, &request))
		for key, value := range change {
			request[key] = value
		}
		_, err := ReadApplicant(testkit.Write(t, applicantFile, string(testkit.Must(json.Marshal(request)))))
		wantBadInput(t, err, want)
	}
}

func FuzzReadInvitation(f *testing.F) {
	f.Add(soundInvitation)
	f.Fuzz(func(t *testing.T, text string) {
		_, err := ReadInvitation(testkit.Write(t, InvitationFile, text))
		if err != nil && !input.IsBad(err) {
			t.Errorf("the error %v is not one of bad input", err)
		}
	})
}
