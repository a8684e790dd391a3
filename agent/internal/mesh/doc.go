// Package mesh carries members' messages over libp2p.
//
// The members form a tree under whichever of them needs a sum. That member asks each of its children for the sum of
// the child's branch, and they ask their own children. One such pass is called a gathering. This package has the parts
// of a gathering. Package agent puts them together, and decides what is summed.
//
// Read the files in this order:
//
//   - tree.go says who asks whom.
//   - message.go has the request and the answer, and wire.go puts them on a stream.
//   - merkle.go hashes the sums, so that a member can check that its own part is in a total.
//   - host.go starts a libp2p host, and endpoint.go writes and reads its address in the registry.
//   - ask.go and serve.go are the two ends of a stream, and contact.go is what they remember about a peer.
//   - relay.go keeps a host behind NAT within reach, and dialback.go finds out whether it is.
//
// To gather something new, add a [Kind] at the end of the list. Any other change to the messages needs a new
// protocol ID, because members of one community may run different releases.
package mesh
