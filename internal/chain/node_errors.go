package chain

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"strings"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/ethclient"
	"github.com/ethereum/go-ethereum/rpc"
)

// ErrNoAnswer means that no node could be reached.
var ErrNoAnswer = errors.New("no node answers")

// throttleWords are how providers say that requests come too often. Their codes differ, and one code can also mean
// that a query is too large.
var throttleWords = regexp.MustCompile(`(?i)\brate\b|ratelimit|too many requests|per second|request limit|throughput`)

// maxBodyBytes is how much of an HTTP error's body is shown.
const maxBodyBytes = 300

// elsewhereError means that a node's chain does not hold the community. Waiting does not mend that.
type elsewhereError string

func (e elsewhereError) Error() string { return string(e) }

func elsewhere(format string, args ...any) error {
	return elsewhereError(fmt.Sprintf(format, args...))
}

// IsElsewhere tells whether an error means that the node's chain does not hold the community.
func IsElsewhere(err error) bool {
	_, is := errors.AsType[elsewhereError](err)
	return is
}

// classify marks a failure to reach a node with ErrNoAnswer, and keeps an error short.
func classify(err error) error {
	httpErr, isHTTP := errors.AsType[rpc.HTTPError](err)
	if isHTTP {
		body := strings.Join(strings.Fields(string(httpErr.Body)), " ")
		httpErr.Body = []byte(body[:min(len(body), maxBodyBytes)])
		err = fmt.Errorf("the node answers %w", httpErr)
	}
	if isAnswer(err) || isNodeError(err) || IsElsewhere(err) || errors.Is(err, errLate) {
		return err
	}
	urlErr, hasURL := errors.AsType[*url.Error](err)
	if hasURL {
		err = urlErr.Err
	}
	return fmt.Errorf("%w: %w", ErrNoAnswer, err)
}

// reworded is an error with another text.
type reworded struct {
	text  string
	cause error
}

func (e reworded) Error() string { return e.text }
func (e reworded) Unwrap() error { return e.cause }

// leastTokenBytes leaves short parts of a URL, such as "v3", in an error. They hold no secret.
const leastTokenBytes = 6

// withoutURL hides the parts of a node's URL that may hold an access token. Servers often quote them.
func withoutURL(err error, nodeURL string) error {
	parsed, parseErr := url.Parse(nodeURL)
	if isAnswer(err) || parseErr != nil {
		return err
	}

	private := strings.Join([]string{parsed.User.String(), parsed.EscapedPath(), parsed.RawQuery}, "/")
	text := err.Error()
	for _, part := range strings.FieldsFunc(private, func(r rune) bool { return strings.ContainsRune("/:=&", r) }) {
		if len(part) >= leastTokenBytes {
			text = strings.ReplaceAll(text, part, "…")
		}
	}
	return reworded{text: text, cause: err}
}

// isAnswer tells whether a request that ended with err got what any sound node would say.
func isAnswer(err error) bool {
	_, isRevert := ethclient.RevertErrorData(err)
	return err == nil || errors.Is(err, ethereum.NotFound) || isRevert
}

// isNodeError tells whether a node has refused a request. Hosted ones often do so with an HTTP status.
func isNodeError(err error) bool {
	_, isRPC := errors.AsType[rpc.Error](err)
	httpErr, isHTTP := errors.AsType[rpc.HTTPError](err)
	return isRPC || (isHTTP && httpErr.StatusCode < http.StatusInternalServerError)
}

// isThrottled tells whether a node has refused a request because there were too many.
func isThrottled(err error) bool {
	if !isNodeError(err) || isAnswer(err) {
		return false
	}
	rpcErr, isRPC := errors.AsType[rpc.Error](err)
	httpErr, _ := errors.AsType[rpc.HTTPError](err)
	has429 := httpErr.StatusCode == http.StatusTooManyRequests ||
		(isRPC && rpcErr.ErrorCode() == http.StatusTooManyRequests)
	return has429 || throttleWords.MatchString(err.Error())
}

// weight orders the errors of several nodes. One that a later try can mend outweighs one that it cannot.
func weight(err error) int {
	const none, otherChain, silent, refused, throttled = 0, 1, 2, 3, 4
	switch {
	case err == nil:
		return none
	case IsElsewhere(err):
		return otherChain
	case isThrottled(err):
		return throttled
	case isNodeError(err):
		return refused
	default:
		return silent
	}
}
