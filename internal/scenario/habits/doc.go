// Package habits makes up what the people of a home do, day by day: the electricity that nobody
// controls, the hot water, and the car. All of it is synthetic.
//
// A seed gives a home its character, and a day depends only on that seed and the date. So a date
// is the same in every run that holds it, at any step. docs/households.md gives the sources of the
// figures, and holds the result against measured homes.
package habits
