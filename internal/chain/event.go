package chain

import (
	"errors"
	"math/big"
	"reflect"
	"time"

	"github.com/ethereum/go-ethereum/accounts/abi"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
)

// The events that change a view. The contracts' sources describe their fields.
const (
	// Registry.sol
	eventAdmitted  = "Admitted"
	eventRemoved   = "Removed"
	eventAnnounced = "Announced"
	eventProposed  = "Proposed"

	// Planning.sol
	eventScheduled = "Scheduled"
	eventOpened    = "Opened"
	eventRecorded  = "Recorded"
	eventReplaced  = "Replaced"
	eventSigned    = "Signed"
	eventPriced    = "Priced"
	eventSealed    = "Sealed"

	// Monitoring.sol
	eventMeasured      = "Measured"
	eventTrackingError = "TrackingError"

	// Accounting.sol
	eventCovered   = "Covered"
	eventFiled     = "Filed"
	eventBilled    = "Billed"
	eventSettled   = "Settled"
	eventForfeited = "Forfeited"
	eventClosed    = "Closed"
	eventDeposited = "Deposited"
	eventWithdrawn = "Withdrawn"
)

// event is a decoded log. Its fields are read by their Solidity names, and reading one that it lacks panics.
type event struct {
	name   string
	fields map[string]any
	// version is that of the contracts.
	version int
}

// decode reads one of the contract's logs. The first topic names the event, the other topics are its indexed fields,
// and the data holds the rest.
func (c Contract) decode(log types.Log) (event, error) {
	declared, err := c.code.EventByID(log.Topics[0])
	if err != nil {
		return event{}, err
	}

	var indexed abi.Arguments
	for _, argument := range declared.Inputs {
		if argument.Indexed {
			indexed = append(indexed, argument)
		}
	}

	fields := map[string]any{}
	dataErr := declared.Inputs.UnpackIntoMap(fields, log.Data)
	topicsErr := abi.ParseTopicsIntoMap(fields, indexed, log.Topics[1:])
	return event{name: declared.Name, fields: fields}, errors.Join(dataErr, topicsErr)
}

// field converts one of an event's fields to a Go type of the same shape.
func field[T any](e event, name string) T {
	return *abi.ConvertType(e.fields[name], new(T)).(*T)
}

// structField copies a field that is a struct into a T, by the names of its fields. Those that only one of the two has
// are passed over, so one type serves every version of the contracts.
func structField[T any](e event, name string) T {
	var value T
	target := reflect.ValueOf(&value).Elem()
	for declared, source := range reflect.ValueOf(e.fields[name]).Fields() {
		twin := target.FieldByName(declared.Name)
		if twin.IsValid() {
			twin.Set(source.Convert(twin.Type()))
		}
	}
	return value
}

func (e event) has(name string) bool         { return e.fields[name] != nil }
func (e event) flag(name string) bool        { return field[bool](e, name) }
func (e event) number(name string) uint32    { return field[uint32](e, name) }
func (e event) hash(name string) common.Hash { return field[[32]byte](e, name) }
func (e event) money(name string) int64      { return e.fields[name].(*big.Int).Int64() }
func (e event) bytes(name string) []byte     { return e.fields[name].([]byte) }

// The fields that many events share.

func (e event) date() Date     { return Date(e.number("day")) }
func (e event) member() uint32 { return e.number("member") }
func (e event) slot() int      { return int(field[uint16](e, "slot")) }

func (e event) time(name string) time.Time {
	return time.Unix(e.fields[name].(*big.Int).Int64(), 0)
}

// terms reads those of the event Scheduled.
func (e event) terms() Terms {
	read := structField[termsV1](e, "terms")
	if read.PerSlot {
		read.Rule = PerSlot
	}
	return read.Terms
}
