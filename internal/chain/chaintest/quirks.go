package chaintest

import (
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// Down is a node that cannot be reached.
func Down(*Request) *Reply {
	return &Reply{IsDropped: true}
}

// StalledAt is a node that answers, and has got no block after one.
func StalledAt(head uint64) Quirk {
	return func(r *Request) *Reply {
		switch {
		case r.Method == "eth_getBlockByNumber" && string(r.Params[0]) == `"latest"`:
			r.SetFirst(hexutil.Uint64(head))
		case r.Method == "eth_blockNumber":
			return &Reply{Result: hexutil.Uint64(head)}
		case r.Method == "eth_getTransactionReceipt":
			return &Reply{}
		case r.Transaction() != nil:
			return &Reply{Result: r.Transaction().Hash()}
		}
		return nil
	}
}

// AllowsBlocks is a provider that limits the range of a query for logs.
func AllowsBlocks(most uint64, status int) Quirk {
	return func(r *Request) *Reply {
		query := r.LogQuery()
		if query != nil && query.Blocks() > most {
			return &Reply{Refusal: "upgrade your plan", Status: status}
		}
		return nil
	}
}

// LogsUpTo is a provider whose logs come from a node that has no block after one. unknownBlock is what that node says
// when it is asked for a later block by its hash.
func (n *Node) LogsUpTo(last uint64, unknownBlock Reply) Quirk {
	return func(r *Request) *Reply {
		query := r.LogQuery()
		switch {
		case query == nil:
			return nil
		case query.BlockHash != nil:
			if n.numberOf(*query.BlockHash) > last {
				return &unknownBlock
			}
		case uint64(*query.FromBlock) > last:
			return &Reply{Result: []any{}}
		default:
			query.ToBlock = new(min(*query.ToBlock, hexutil.Uint64(last)))
			r.SetFirst(query)
		}
		return nil
	}
}

func (n *Node) numberOf(hash common.Hash) uint64 {
	client := n.Chain.Attach()
	defer client.Close()
	var block struct{ Number hexutil.Uint64 }
	const wholeTransactions = false
	testkit.OK(client.Call(&block, "eth_getBlockByHash", hash, wholeTransactions))
	return uint64(block.Number)
}
