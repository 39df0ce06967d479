package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"k8s.io/apimachinery/pkg/types"
	"k8s.io/apimachinery/pkg/util/wait"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// A person's word is an entry in a list of the Slope's spec.
const (
	// keptWords is fewer than the schema allows, so that one can always be added by hand.
	keptWords = 10
	wordWait  = 20 * time.Second
)

// withWord returns the latest of a list, and one more.
func withWord[T any](list []T, word T) []T { return append(list[max(0, len(list)+1-keptWords):], word) }

// giveWord sets one list of a live Slope to what change makes of it, and returns the Slope once a controller has
// acted on that. Status changes all the time, so the patch rests on the generation and not on the whole object.
func giveWord[T any](ctx context.Context, cluster *clusterOptions, name, field string, change func(*v1alpha1.Slope) ([]T, error)) (*v1alpha1.Slope, error) {
	c, namespace, err := cluster.connect()
	if err != nil {
		return nil, err
	}
	slope, key := &v1alpha1.Slope{}, client.ObjectKey{Namespace: namespace, Name: strings.TrimPrefix(name, livePrefix)}
	if err := c.Get(ctx, key, slope); err != nil {
		return nil, err
	}
	list, err := change(slope)
	if err != nil {
		return nil, err
	}
	value, err := json.Marshal(list)
	if err != nil {
		return nil, err
	}
	patch := fmt.Appendf(nil, `[{"op":"test","path":"/metadata/generation","value":%d},{"op":"add","path":"/spec/%s","value":%s}]`, slope.Generation, field, value)
	if err := c.Patch(ctx, slope, client.RawPatch(types.JSONPatchType, patch)); err != nil {
		return nil, err
	}
	generation := slope.Generation
	err = wait.PollUntilContextTimeout(ctx, 100*time.Millisecond, wordWait, true, func(ctx context.Context) (bool, error) {
		slope = &v1alpha1.Slope{}
		err := c.Get(ctx, key, slope)
		return slope.Status.ObservedGeneration >= generation, err
	})
	if err != nil {
		return nil, fmt.Errorf("it is recorded, but no controller has acted on it yet: %w", err)
	}
	return slope, nil
}
