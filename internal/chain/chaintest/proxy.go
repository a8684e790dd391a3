package chaintest

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/devchain"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// NewListeningNode starts a chain in memory that serves JSON-RPC on loopback.
func NewListeningNode(t testing.TB) *Node {
	return StartNode(t, NewKey(), devchain.Config{Listen: "127.0.0.1:0"})
}

// Request is a call of JSON-RPC. A Quirk may change its parameters before it is passed on.
type Request struct {
	Version string            `json:"jsonrpc"`
	ID      json.RawMessage   `json:"id"`
	Method  string            `json:"method"`
	Params  []json.RawMessage `json:"params"`
}

// Reply is a proxy's own answer. The zero value stands for the result null.
type Reply struct {
	Result any
	// Refusal, if not empty, is the message of an error, which comes with the HTTP Status if that is not 0.
	Refusal string
	Status  int
	// IsDropped ends the connection with no answer.
	IsDropped bool
}

// Quirk makes a proxy behave as some other node does. It gives nil to pass the request on. Calls do not overlap.
type Quirk func(*Request) *Reply

// Proxy stands in front of a real node.
type Proxy struct {
	URL string

	lock   sync.Mutex
	quirk  Quirk
	counts map[string]int
}

// NewProxy serves until the test ends. The node must listen. quirk may be nil.
func (n *Node) NewProxy(t testing.TB, quirk Quirk) *Proxy {
	p := &Proxy{quirk: quirk, counts: map[string]int{}}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var request Request
		if err := json.NewDecoder(r.Body).Decode(&request); err != nil {
			return
		}
		w.Header().Set("Content-Type", "application/json")
		reply := p.intercept(&request)
		if reply != nil {
			reply.write(w, request.ID)
			return
		}
		passOn(w, r, n.Chain.URL(), request)
	}))
	t.Cleanup(server.Close)
	p.URL = server.URL
	return p
}

func (p *Proxy) intercept(request *Request) *Reply {
	p.lock.Lock()
	defer p.lock.Unlock()
	p.counts[request.Method]++
	p.counts[""]++
	if p.quirk == nil {
		return nil
	}
	return p.quirk(request)
}

func (r Reply) write(w http.ResponseWriter, id json.RawMessage) {
	if r.IsDropped {
		panic(http.ErrAbortHandler)
	}
	if r.Status != 0 {
		w.WriteHeader(r.Status)
	}
	response := map[string]any{"jsonrpc": "2.0", "id": id, "result": r.Result}
	if r.Refusal != "" {
		const serverError = -32000
		delete(response, "result")
		response["error"] = map[string]any{"code": serverError, "message": r.Refusal}
	}
	_ = json.NewEncoder(w).Encode(response) // the client may have gone
}

func passOn(w http.ResponseWriter, r *http.Request, url string, request Request) {
	body := bytes.NewReader(testkit.Must(json.Marshal(request)))
	forward := testkit.Must(http.NewRequestWithContext(r.Context(), http.MethodPost, url, body))
	forward.Header.Set("Content-Type", "application/json")
	response, err := http.DefaultClient.Do(forward)
	if err != nil {
		panic(http.ErrAbortHandler)
	}
	defer func() { _ = response.Body.Close() }()
	_, _ = io.Copy(w, response.Body) // the client may have gone
}

// Set replaces the quirk.
func (p *Proxy) Set(quirk Quirk) {
	p.lock.Lock()
	defer p.lock.Unlock()
	p.quirk = quirk
}

// Count is the number of requests for a method so far. The empty name counts all.
func (p *Proxy) Count(method string) int {
	p.lock.Lock()
	defer p.lock.Unlock()
	return p.counts[method]
}

// Dial makes a client of some proxies, which is closed when the test ends.
func Dial(t testing.TB, proxies ...*Proxy) *chain.Client {
	var urls []string
	for _, p := range proxies {
		urls = append(urls, p.URL)
	}
	client := testkit.Must(chain.Dial(urls...))
	t.Cleanup(client.Close)
	return client
}

// LogQuery is the parameter of eth_getLogs. It has either a range or a hash.
type LogQuery struct {
	FromBlock *hexutil.Uint64 `json:"fromBlock,omitempty"`
	ToBlock   *hexutil.Uint64 `json:"toBlock,omitempty"`
	BlockHash *common.Hash    `json:"blockHash,omitempty"`
	Address   json.RawMessage `json:"address,omitempty"`
	Topics    json.RawMessage `json:"topics,omitempty"`
}

// Blocks is the number of blocks that a query asks for.
func (q LogQuery) Blocks() uint64 {
	if q.BlockHash != nil {
		return 1
	}
	return uint64(*q.ToBlock-*q.FromBlock) + 1
}

// LogQuery is nil for a request of another kind.
func (r *Request) LogQuery() *LogQuery {
	if r.Method != "eth_getLogs" {
		return nil
	}
	var query LogQuery
	testkit.OK(json.Unmarshal(r.Params[0], &query))
	return &query
}

// Transaction is nil for a request that hands over none.
func (r *Request) Transaction() *types.Transaction {
	if r.Method != "eth_sendRawTransaction" {
		return nil
	}
	var raw hexutil.Bytes
	testkit.OK(json.Unmarshal(r.Params[0], &raw))
	tx := new(types.Transaction)
	testkit.OK(tx.UnmarshalBinary(raw))
	return tx
}

// SetFirst replaces the first parameter.
func (r *Request) SetFirst(value any) {
	r.Params[0] = testkit.Must(json.Marshal(value))
}
