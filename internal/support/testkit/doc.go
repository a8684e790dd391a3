// Package testkit holds the helpers that the tests of many packages share.
//
// [Must] and [OK] keep a test's set-up short. [Shared] and [Tool] find what tests need from outside the module; if it
// is missing, they skip the test, or fail it when the environment variable CI is "true". [FreePort] and [Start] run a
// real server on loopback. Helpers for tests on a chain are in package chaintest.
//
// [Near] and [AllNear] compare numbers within a tolerance.
package testkit
