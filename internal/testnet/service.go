package testnet

import (
	"errors"
	"fmt"
	"path/filepath"
)

// scriptTemplate takes the command.
const scriptTemplate = `#!/bin/sh
# Runs this folder's %[1]s. Further flags are passed on.
cd "$(dirname "$0")" && exec "${GRIDMOOT:-gridmoot}" %[1]s "$@"
`

// unitTemplate takes the folder's name and the command.
const unitTemplate = `# Copy this folder to /var/lib/gridmoot/%[1]s, for the user gridmoot, and this
# file to /etc/systemd/system.
[Unit]
Description=Gridmoot %[2]s (%[1]s)
After=network-online.target
Wants=network-online.target

[Service]
User=gridmoot
WorkingDirectory=/var/lib/gridmoot/%[1]s
ExecStart=/usr/local/bin/gridmoot %[2]s
Restart=on-failure
RestartSec=5
NoNewPrivileges=true
ProtectSystem=strict
ReadWritePaths=/var/lib/gridmoot/%[1]s

[Install]
WantedBy=multi-user.target
`

// writeService writes a shell script and a systemd unit, each of which runs a gridmoot command in the folder.
func (f *Folder) writeService(command string) error {
	script := fmt.Appendf(nil, scriptTemplate, command)
	unit := fmt.Appendf(nil, unitTemplate, filepath.Base(f.Dir), command)
	return errors.Join(
		f.write(command+".sh", script, scriptMode),
		f.write("gridmoot-"+command+".service", unit, fileMode),
	)
}
