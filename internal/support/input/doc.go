// Package input reads users' files as text, and reports what is wrong in them.
//
// Every fault that the user can mend is an [Error], made with [Errorf]. The commands exit with code 2 for those, and
// with code 1 for any other error. A reader of a new file format starts with [ReadFile] and [Text], and quotes the
// user's words through [Clip].
package input
