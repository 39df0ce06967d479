package cli

import (
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"k8s.io/client-go/tools/clientcmd"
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
	named := func(arg string) bool { return strings.HasPrefix(arg, "--context") || arg == "config" }
	if local := localKubeconfig(); local != "" && !slices.ContainsFunc(args, named) {
		kubectlutil.CheckErr(os.Setenv(clientcmd.RecommendedConfigPathEnvVar, local))
	}
	os.Args = append([]string{"kubectl"}, args...)
	kubectlutil.CheckErr(componentcli.RunNoErrOutput(kubectl.NewDefaultKubectlCommand()))
	return 0
}
