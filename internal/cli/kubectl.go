package cli

import (
	"os"

	"github.com/spf13/cobra"
	componentcli "k8s.io/component-base/cli"
	kubectl "k8s.io/kubectl/pkg/cmd"
	kubectlutil "k8s.io/kubectl/pkg/cmd/util"
)

// kubectlCommand only lists kubectl in the help. Main hands over before any flag is parsed.
func kubectlCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "kubectl ARGS...",
		Short: "Run the real kubectl, on a machine without one", DisableFlagParsing: true,
		Run: func(_ *cobra.Command, args []string) { os.Exit(runKubectl(args)) },
	}
}

func runKubectl(args []string) int {
	os.Args = append([]string{"kubectl"}, args...)
	kubectlutil.CheckErr(componentcli.RunNoErrOutput(kubectl.NewDefaultKubectlCommand()))
	return 0
}
