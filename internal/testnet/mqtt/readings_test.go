package mqtt

import (
	"testing"
	"time"
)

func atSecond(second int64) time.Time {
	return time.Unix(second, 0)
}

func wantMeanKW(t *testing.T, r *readings, now time.Time, want float64) {
	t.Helper()
	kW, ok := r.takeMeanKW(now)
	if !ok || kW != want {
		t.Errorf("the mean is %v kW (known: %v), want %v", kW, ok, want)
	}
}

func TestMeanWeighsEachReadingByHowLongItHeld(t *testing.T) {
	r := newReadings(time.Minute)
	r.restartMeter(atSecond(0))
	r.record(meterTopic, 1000, atSecond(0))
	r.record("tank/level", 55, atSecond(10))
	r.record(meterTopic, 5000, atSecond(30))

	wantMeanKW(t, r, atSecond(40), (30*1+10*5)/40.0)
	wantMeanKW(t, r, atSecond(50), 5)
}

func TestMeanLeavesOutTheTimeInWhichTheMeterWasStale(t *testing.T) {
	r := newReadings(time.Minute)
	r.restartMeter(atSecond(0))
	r.record(meterTopic, 1000, atSecond(0))
	r.record(meterTopic, 5000, atSecond(100))

	wantMeanKW(t, r, atSecond(120), (60*1+20*5)/80.0)
}

func TestThereIsNoMeanIfTheMeterWasMostlyStale(t *testing.T) {
	r := newReadings(time.Minute)
	r.restartMeter(atSecond(0))
	r.record(meterTopic, 1000, atSecond(0))

	kW, ok := r.takeMeanKW(atSecond(121))
	if ok {
		t.Errorf("a meter that was fresh for 60 s of 121 has a mean of %v kW", kW)
	}
}

func TestRestartForgetsTheMeanButNotTheLatestReading(t *testing.T) {
	r := newReadings(time.Minute)
	r.record(meterTopic, 9000, atSecond(0))
	r.record(meterTopic, 2000, atSecond(10))
	r.restartMeter(atSecond(20))

	wantMeanKW(t, r, atSecond(30), 2)
}

func TestThereIsNoMeanWithoutAFreshReading(t *testing.T) {
	r := newReadings(time.Minute)
	r.record(meterTopic, 1000, atSecond(0))
	r.restartMeter(atSecond(60))

	kW, ok := r.takeMeanKW(atSecond(90))
	if ok {
		t.Errorf("a stale meter has a mean of %v kW", kW)
	}
}

func TestReadingGoesStaleAtItsAge(t *testing.T) {
	r := newReadings(time.Minute)
	r.record("tank/level", 55, atSecond(0))

	for second, want := range map[int64]bool{59: true, 60: false} {
		_, isFresh := r.fresh("tank/level", atSecond(second))
		if isFresh != want {
			t.Errorf("after %d s, fresh is %v, want %v", second, isFresh, want)
		}
	}
}
