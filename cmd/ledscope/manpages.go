//go:build manpages

package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
)

// Only the packaging needs this command, so the released program does not carry it.
func init() {
	packagingCommands = append(packagingCommands, &cobra.Command{
		Use:    "manpages FOLDER",
		Hidden: true,
		Args:   cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			root := cmd.Root()
			root.DisableAutoGenTag = true
			return doc.GenManTree(root, &doc.GenManHeader{Section: "1", Source: "ledscope", Manual: "ledscope manual"}, args[0])
		},
	})
}
